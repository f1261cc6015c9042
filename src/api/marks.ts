import type { NextFunction, Request, RequestHandler } from 'express';
import { GUARDS, NAMES, unwrapped, type Marked } from '../router/registry/handler';

// Two functions that say something about the route that they are put on. On a stock router they change nothing.

/**
 * Wrap a route's last handler in this to make the route a guard. A guard runs before every matching
 * route that is declared after it, however specific that route is.
 */
export function guard<
  P = Request['params'],
  ResBody = Request['body'],
  ReqBody = Request['body'],
  ReqQuery = Request['query'],
>(
  handler: RequestHandler<P, ResBody, ReqBody, ReqQuery>,
): RequestHandler<P, ResBody, ReqBody, ReqQuery> {
  if (typeof handler !== 'function' || handler.length > 3)
    throw new TypeError('guard takes one function of (req, res, next)');
  const wrapper: typeof handler = (req, res, next) => handler(req, res, next);
  Object.defineProperty(wrapper, 'name', { value: handler.name });
  return Object.assign(wrapper, { [GUARDS]: unwrapped(handler as Marked) });
}

/** Names a route for `router.url`, as in `get('/:id', named('user'), show)`. It is not kept as a handler. */
export function named(name: string): (req: unknown, res: unknown, next: NextFunction) => void {
  if (typeof name !== 'string' || name === '')
    throw new TypeError("argument name must be a string that is not empty, as in named('user')");
  return Object.assign((_req: unknown, _res: unknown, next: NextFunction) => next(), {
    [NAMES]: name,
  });
}
