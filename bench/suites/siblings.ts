import type express from 'express';
import { figure, median, printTable } from '../report';
import { ROUTERS, middleware, type Kit, type RouterName } from '../routers';
import { resources } from '../tables';

const NAMES: RouterName[] = ['polaris', 'polaris, acrossMounts', 'polaris as Express 4'];
const COUNTS = [100, 1000];
const REPEATS = 3;

/** Times `inspect` on apps whose routers, each with one middleware and ten routes, are all mounted at `/api`. */
export function timeSiblings(title: string, inspect: (router: express.Router) => void): void {
  const rows = COUNTS.map((count) => {
    const cells = NAMES.map((name) => {
      const times = Array.from({ length: REPEATS }, () => {
        const router = build(ROUTERS[name], count);
        const start = performance.now();
        inspect(router);
        return performance.now() - start;
      });
      return figure(median(times));
    });
    return [figure(count), figure(count * 10), ...cells];
  });
  printTable(`${title} with all routers at /api, ms`, [['routers', 'routes', ...NAMES], ...rows]);
}

function build({ create, inner = create }: Kit, count: number): express.Router {
  const top = create();
  for (const routes of resources(count)) {
    const router = inner().use(middleware());
    for (const { method, template } of routes)
      router[method.toLowerCase() as 'get'](template, (_req, res) => res.end());
    top.use('/api', router);
  }
  return top;
}
