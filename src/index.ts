export { adopt, routerOf } from './api/adopt';
export { adoptAll } from './api/adopt-all';
export { serverOptions } from './express/server-options';
export { routeName, routePattern } from './router/dispatch/route-pattern';
export type { Rule, Step } from './check/explain';
export type { Finding } from './check/finding';
export type { ListedRoute } from './check/list-routes';
export type { RouteInfo } from './check/routes';
export * from './path';
export type { RouteEvent, RouteHook } from './router/registry/settings';
export { guard, named } from './api/marks';
export type { RouterOptions } from './api/options';
export { Router, type Route } from './api/types';
export type { FoundRoute } from './router/table/table';

// The names that users' declaration files need for what they export.
export type { Query } from './links/query';
export type { LinkOptions, UrlOptions } from './links/url';
export type { Params } from './pattern/match/params';
export type { AddHandlers, DeclareRoute, RouterConstructor } from './api/types';
