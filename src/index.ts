export { adopt, routerOf } from './adopt/adopt';
export { adoptAll } from './adopt/adopt-all';
export { serverOptions } from './adopt/server-options';
export { routeName, routePattern } from './dispatch/route-pattern';
export type { Rule, Step } from './inspect/explain';
export type { Finding } from './inspect/finding';
export type { ListedRoute } from './inspect/list-routes';
export type { RouteInfo } from './inspect/routes';
export * from './path';
export type { RouteEvent, RouteHook } from './registry/observers';
export { guard, named } from './router/marks';
export type { RouterOptions } from './router/options';
export { Router, type Route } from './router/api';
export type { FoundRoute } from './table/table';

// The names that users' declaration files need for what they export.
export type { Query } from './links/query';
export type { LinkOptions, UrlOptions } from './links/url';
export type { Params } from './match/params';
export type { AddHandlers, DeclareRoute, RouterConstructor } from './router/api';
