import { stateOf } from '../../router/dispatch/frame';
import { disguisedAs, WRAPS } from '../../router/registry/handler';
import type { Route, RouteHandler } from '../../router/registry/route';
import type { Next, Routed, Scope } from './scope';
import { listenToLayers, watchLayersOf } from '../../express/layer-calls';

// What an error handler sends is not checked, so a contract with `responses` must know when one runs.

/**
 * The `req.params` that each request had on entering an error handler. Every later layer replaces
 * `req.params`, which shows that the request has moved on.
 */
const paramsInErrorHandler = new WeakMap<Routed, unknown>();
const watchedEntries = new WeakSet<RouteHandler>();

export function isInErrorHandler(req: Routed): boolean {
  if (stateOf(req).frame?.running?.layer.arity === 4) return true;
  return paramsInErrorHandler.has(req) && paramsInErrorHandler.get(req) === req.params;
}

/** Prepares `isInErrorHandler` for the error handlers that can run inside the scope. */
export function watchErrorHandlers(req: Routed, scope: Scope): void {
  if (scope.isRoute) return watchRoute(req, req.route);
  listenToLayers(req, {
    enter: (_given, next, isError) => (isError ? enterErrorHandler(req, next) : next),
  });
  // We learn which routes follow a `use` only when a router assigns `req.route`, so we watch that property.
  let { route } = req;
  if (Object.getOwnPropertyDescriptor(req, 'route')?.set) return;
  Object.defineProperty(req, 'route', {
    configurable: true,
    enumerable: true,
    get: () => route,
    set: (value: Route | undefined) => watchRoute(req, (route = value)),
  });
}

/** Our dispatcher does not record which handler of a route is running, so we wrap the route's error handlers. */
function watchRoute(req: Routed, route: Route | undefined): void {
  const isInStockRouter = req.next !== stateOf(req).frame?.next;
  if (isInStockRouter) return void watchLayersOf(route);
  for (const entry of route?.stack ?? []) {
    const { handle } = entry;
    // The route that the monitor shows to agents has an entry without a handler.
    if (handle?.length !== 4 || watchedEntries.has(entry)) continue;
    watchedEntries.add(entry);
    const wrapper = disguisedAs(handle, (error, req, res, next) =>
      handle(error, req, res, enterErrorHandler(req as Routed, next as Next)),
    );
    entry.handle = Object.assign(wrapper, { [WRAPS]: handle });
  }
}

/** Notes that an error handler is running, until the handler calls the returned `next`. */
function enterErrorHandler(req: Routed, next: Next): Next {
  paramsInErrorHandler.set(req, req.params);
  return (signal) => {
    paramsInErrorHandler.delete(req);
    return next(signal);
  };
}
