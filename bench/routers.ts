import express5 from 'express';
import type { Dialect, RouteTable } from './tables';

// The built package, as users get it.
/* eslint-disable @typescript-eslint/no-require-imports */
export const polaris = require('../dist') as typeof import('../src');
const express4 = require('express4') as typeof express5;
/* eslint-enable */

export type RouterName = keyof typeof ROUTERS;

export const ROUTERS = {
  polaris: { dialect: 'polaris', create: () => polaris.Router() },
  'polaris as Express 4': {
    dialect: 'express4',
    create: () => polaris.Router({ syntax: 'express4', order: 'registration' }),
  },
  'Express 4': { dialect: 'express4', create: () => express4.Router() },
  'Express 5': { dialect: 'express5', create: () => express5.Router() },
} satisfies Record<string, { dialect: Dialect; create: () => express5.Router }>;

export type Answer = (route: number, req: express5.Request, res: express5.Response) => void;

export function buildRouter(
  name: RouterName,
  table: RouteTable,
  answer: Answer,
  afterEach?: (router: express5.Router, route: number) => void,
): express5.Router {
  const { dialect, create } = ROUTERS[name];
  const router: express5.Router = create();
  for (const prefix of table.middleware) router.use(prefix, (_req, _res, next) => next());
  table.routes.forEach(({ method, template, patterns }, route) => {
    router[method.toLowerCase() as 'get'](patterns?.[dialect] ?? template, (req, res) =>
      answer(route, req, res),
    );
    afterEach?.(router, route);
  });
  return router;
}

/** Dispatches without a socket. */
export function send(
  router: express5.Router,
  req: { method: string; url: string },
  onMiss: () => void,
): void {
  router(req as express5.Request, NO_RESPONSE, onMiss);
}

const NO_RESPONSE = {} as express5.Response;
