import express5 from 'express';
import assert from 'node:assert/strict';
import type { RouterOptions } from '../src';
import type { Dialect, RouteTable } from './tables';

// The built package, as users get it.
/* eslint-disable @typescript-eslint/no-require-imports */
export const polaris = require('../dist') as typeof import('../src');
export const express4 = require('express4') as typeof express5;
/* eslint-enable */

export interface Kit {
  readonly dialect: Dialect;
  /** Makes the outermost router or app, and `inner` those below it. */
  create(): express5.Router;
  inner?(): express5.Router;
  /** Whether `create` makes an app, which needs more of a request than a router does. */
  readonly isApp?: boolean;
  /** Whether the process must start with `-r polaris-router/register`. */
  readonly hasFlag?: boolean;
}

const ours = (options: RouterOptions = {}, dialect: Dialect = 'polaris'): Kit => ({
  dialect,
  create: () => polaris.Router(options),
});

const stockApp = (express: typeof express5, dialect: Dialect): Kit => ({
  dialect,
  create: () => express(),
  inner: () => express.Router(),
  isApp: true,
});

const adopted = (express: typeof express5, dialect: Dialect): Kit => ({
  dialect,
  create: () => polaris.adopt(express()),
  inner: () => polaris.Router(),
  isApp: true,
});

export type RouterName = keyof typeof ROUTERS;

export const ROUTERS = {
  polaris: ours(),
  'polaris, acrossMounts': ours({ acrossMounts: true }),
  'polaris as Express 4': ours({ syntax: 'express4', order: 'registration' }, 'express4'),
  'polaris, instrument': { ...ours({ instrument: express5 }), inner: () => polaris.Router() },
  'Express 4': { dialect: 'express4', create: () => express4.Router() },
  'Express 5': { dialect: 'express5', create: () => express5.Router() },
  'Express 4 app': stockApp(express4, 'express4'),
  'Express 4 app, flag': { ...stockApp(express4, 'express4'), hasFlag: true },
  'polaris adopts 4': adopted(express4, 'express4'),
  'Express 5 app': stockApp(express5, 'express5'),
  'Express 5 app, flag': { ...stockApp(express5, 'express5'), hasFlag: true },
  'polaris adopts 5': adopted(express5, 'express5'),
} satisfies Record<string, Kit>;

export function needsFlag(contender: string): boolean {
  return (ROUTERS as Record<string, Kit>)[contender]?.hasFlag ?? false;
}

/** Fails unless the contender runs on the routers that its name promises, at the top and below. */
export function assertIsAsNamed(name: RouterName, built: express5.Router): void {
  const kit: Kit = ROUTERS[name];
  const app = built as { _router?: object; router?: object };
  const top = kit.isApp ? (app._router ?? app.router!) : built;
  const isOurs = name.startsWith('polaris') || needsFlag(name);
  for (const router of [top, (kit.inner ?? kit.create)()])
    assert.equal('explain' in router, isOurs, `${name} has the wrong kind of router`);
}

export type Answer = (route: number, req: express5.Request, res: express5.Response) => void;

/** A new function each time, as an application's are. */
export const middleware = (): express5.RequestHandler => (_req, _res, next) => next();

export function buildRouter(
  name: RouterName,
  table: RouteTable,
  answer: Answer,
  afterEach?: (router: express5.Router, route: number) => void,
): express5.Router {
  const kit: Kit = ROUTERS[name];
  if (table.isTree) return buildTree(kit, table, answer);
  const router = kit.create();
  for (const prefix of table.middleware) router.use(prefix, middleware());
  table.routes.forEach(({ method, template, patterns }, route) => {
    router[method.toLowerCase() as 'get'](patterns?.[kit.dialect] ?? template, (req, res) =>
      answer(route, req, res),
    );
    afterEach?.(router, route);
  });
  return router;
}

/**
 * Six middleware, then `/api`, then a router for each first segment with one middleware, one more
 * on each route, and an error handler.
 */
function buildTree(
  { create, inner = create }: Kit,
  table: RouteTable,
  answer: Answer,
): express5.Router {
  const api = inner();
  const resources = new Map<string, express5.Router>();
  table.routes.forEach(({ method, template }, route) => {
    const [, mount = '/', rest] = /^\/api(\/[^/]+)?(.*)/.exec(template)!;
    if (!resources.has(mount)) resources.set(mount, inner().use(middleware()));
    const resource = resources.get(mount)!;
    resource[method.toLowerCase() as 'get'](rest || '/', middleware(), (req, res) =>
      answer(route, req, res),
    );
  });
  for (const [mount, router] of resources) api.use(mount, router);
  const onError: express5.ErrorRequestHandler = (error, _req, _res, next) => next(error);
  return create()
    .use(Array.from({ length: 6 }, middleware))
    .use('/api', api)
    .use(onError);
}

/** Dispatches without a socket. */
export function send(
  router: express5.Router,
  req: { method: string; url: string },
  onMiss: () => void,
): void {
  router(req as express5.Request, NO_RESPONSE, onMiss);
}

/** An app gives both objects its own prototypes, and sets a header. */
export const sendToApp: typeof send = (app, req, onMiss) => {
  app(req as express5.Request, { setHeader: ignore } as unknown as express5.Response, onMiss);
};

function ignore(): void {}

const NO_RESPONSE = {} as express5.Response;
