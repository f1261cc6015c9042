import type { IncomingMessage } from 'node:http';
import { sourceOf } from '../../router/order/handler-source';
import { GUARDS, unwrapped, type Handler } from '../../router/registry/handler';
import { handlersFor, lastHandlerFor, type Route } from '../../router/registry/route';
import { VALIDATES } from './schemas';
import type { Next } from '../../router/dispatch/http';

// A contract holds for a stretch of a request's way: its route, or for a `use` the rest of its router.
// Middleware is not told when that stretch ends, so a scope finds it out from the router.

export type { Next };

export type Routed = IncomingMessage & { params?: unknown; route?: Route; next?: Next };

export interface Scope {
  /** False in a `use`, and in a route that ends with the `validate`, which can only be meant for what follows. */
  readonly isRoute: boolean;
  /** Whether the request is still in the route, or for a `use` in the router. */
  isCurrent(): boolean;
  /** Whether the route has answered or passed on an error, and no other route has run since. */
  hasConcluded(): boolean;
}
/**
 * Whether a route is middleware for the routes that follow, as `all('/orgs/:org', contract, loadOrg)`
 * is. A router does not tell `next()` from `next('route')`, so no handler after the contract may be
 * able to call the latter.
 */
export function isMiddlewareRoute(
  route: Route | undefined,
  method: string,
  contract: Handler,
): boolean {
  const last = route && lastHandlerFor(route, method);
  if (!last) return false;
  // A stock `app.all` declares its handlers once for each method, so a rare method shows it.
  const isForAll = last === lastHandlerFor(route, 'PURGE');
  if (!isForAll && !(GUARDS in last) && !(VALIDATES in last)) return false;
  const handlers = handlersFor(route, method).map(({ handle }) => unwrapped(handle));
  return !handlers.slice(handlers.indexOf(contract) + 1).some((each) => sourceOf(each).maySkip);
}
