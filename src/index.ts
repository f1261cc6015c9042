import { createRouter } from './router/router';
import type { Syntax } from './syntax/options';
import type { Router as TypedRouter, RouterConstructor } from './router/types';

/** Makes a router, with or without `new`. */
export const Router = createRouter as unknown as RouterConstructor;

/** `Parent` names the params that `mergeParams` brings in. */
export type Router<
  Parent extends object = Record<never, never>,
  S extends Syntax = 'polaris',
> = TypedRouter<Parent, S>;

export { adopt, routerOf } from './adopt/adopt';
export { routePattern } from './dispatch/trail';
export type { Rule, Step } from './inspect/explain';
export type { Finding } from './inspect/finding';
export type { ListedRoute } from './inspect/list-routes';
export type { RouteInfo } from './inspect/routes';
export * from './path';
export type { RouteEvent, RouteHook } from './registry/observers';
export { guard, named } from './router/marks';
export type { RouterOptions } from './router/options';
export type { Route } from './router/types';
export type { FoundRoute } from './table/table';
