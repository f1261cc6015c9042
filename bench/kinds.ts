import type { RequestHandler } from 'express';
import type { Router, RouterOptions } from '../src';
import { middleware, polaris } from './routers';

export interface Kind {
  readonly count?: number;
  readonly options?: RouterOptions;
  declare(router: Router, count: number): void;
}

const answer = (): RequestHandler => (_req, res) => void res.end();

const each =
  (declare: (router: Router, i: number) => unknown): Kind['declare'] =>
  (router, count) => {
    for (let i = 0; i < count; i++) declare(router, i);
  };

const shared = middleware();

/** Ways to declare many routes. A handler that takes `next` makes the router watch for overtaking. */
export const KINDS: Record<string, Kind> = {
  '`/rN/:id`': { declare: each((router, i) => router.get(`/r${i}/:id`, answer())) },
  '`/rN/:id`, takes next': { declare: each((router, i) => router.get(`/r${i}/:id`, middleware())) },
  '`/*/rN`, takes next': { declare: each((router, i) => router.get(`/*/r${i}`, middleware())) },
  'RegExps, take next': {
    declare: each((router, i) => router.get(new RegExp(`/r${i}/(\\d+)$`), middleware())),
  },
  'one pattern and handler': { declare: each((router) => router.get('/:id', shared, shared)) },
  'one `route()`, many handlers': {
    declare(router, count) {
      const route = router.route('/:id');
      for (let i = 0; i < count; i++) route[i % 2 ? 'all' : 'get'](middleware());
    },
  },
  '`route()`, handlers later': {
    count: 12_000,
    declare(router, count) {
      const routes = Array.from({ length: count }, (_, i) => router.route(`/r${i}/:id`));
      for (const route of routes) route.get(middleware());
    },
  },
  'middleware behind a wildcard': {
    declare: each((router, i) => (i ? router.use(middleware()) : router.get('/*', middleware()))),
  },
  'routers, `acrossMounts`': {
    options: { acrossMounts: true },
    declare: each((router, i) =>
      router.get(`/:x/r${i}`, middleware()).use(`/r${i}`, polaris.Router().get('/:id', answer())),
    ),
  },
  '8 KB of `express5`, 8 optional parts': {
    count: 1,
    options: { syntax: 'express5' },
    declare: each((router, i) =>
      router.get(`/r${i}${`/${'a'.repeat(990)}{/b}`.repeat(8)}`, answer()),
    ),
  },
};
