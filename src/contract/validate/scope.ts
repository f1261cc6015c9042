import type { IncomingMessage } from 'node:http';
import { sourceOf } from '../../router/order/handler-source';
import { GUARDS, unwrapped, type Handler } from '../../router/registry/handler';
import { handlersFor, lastHandlerFor, type Route } from '../../router/registry/route';
import { VALIDATES } from './schemas';
import type { Next } from '../../router/dispatch/http';

// A contract, which is one `validate`, applies for the rest of its route, or in a `use` for the
// rest of its router. That stretch is its scope. Middleware is not told when the stretch ends, so a
// `Scope` works it out from the router.

export type { Next };

export type Routed = IncomingMessage & { params?: unknown; route?: Route; next?: Next };

export interface Scope {
  /**
   * False in a `use`. Also false if the `validate` is its route's last handler, since it is then
   * meant for later routes.
   */
  readonly isRoute: boolean;
  /** Whether the request is still in the route, or for a `use` in the router. */
  isCurrent(): boolean;
  /** Whether the route has answered or passed on an error, and no other route has run since. */
  hasConcluded(): boolean;
}
/**
 * Whether a route is middleware for the routes that follow, as
 * `all('/orgs/:org', contract, loadOrg)` is. We cannot see whether a route ended with `next()` or
 * with `next('route')`, so a route counts only if no handler after the contract can call
 * `next('route')`.
 */
export function isMiddlewareRoute(
  route: Route | undefined,
  method: string,
  contract: Handler,
): boolean {
  const last = route && lastHandlerFor(route, method);
  if (!last) return false;
  // A stock `app.all` declares its handlers once for each method, so we detect it by a rare method, PURGE.
  const isForAll = last === lastHandlerFor(route, 'PURGE');
  if (!isForAll && !(GUARDS in last) && !(VALIDATES in last)) return false;
  const handlers = handlersFor(route, method).map(({ handle }) => unwrapped(handle));
  return !handlers.slice(handlers.indexOf(contract) + 1).some((each) => sourceOf(each).maySkip);
}
