import type { Request, RequestHandler, Response, Router } from 'express';
import { middleware, polaris, type Answer } from './routers';
import type { RouteTable } from './tables';

/** The least that a tree could cost: one flat `find`, the prefixes cut, and nine handlers in a chain. */
export function buildFloor({ routes }: RouteTable, answer: Answer): Router {
  const flat = polaris.Router();
  const chains = new Map<string, Map<unknown, RequestHandler[]>>();
  const shared = Array.from({ length: 7 }, middleware);
  routes.forEach(({ method, template }, route) => {
    flat[method.toLowerCase() as 'get'](template, () => {});
    if (!chains.has(method)) chains.set(method, new Map());
    chains
      .get(method)!
      .set(template, [...shared, middleware(), (req, res) => answer(route, req, res)]);
  });

  return ((req: Request, res: Response) => {
    const { url, method } = req;
    const query = url.indexOf('?');
    const path = query < 0 ? url : url.slice(0, query);
    const found = flat.find(method, path)!;
    const end = path.indexOf('/', '/api/'.length);
    req.baseUrl = end < 0 ? path : path.slice(0, end);
    req.url = end < 0 ? '/' : url.slice(end);
    req.params = found.params as Request['params'];
    const chain = chains.get(method)!.get(found.path)!;
    let cursor = 0;
    // In an array, since tsx would name a bare function anew for each request.
    const [next] = [(): void => void chain[cursor++]!(req, res, next)];
    next();
  }) as unknown as Router;
}
