import type { Next } from '../router/dispatch/http';

// Express's own router does not record on a request which layer is running, or that an error is
// being passed on. So we wrap the two methods of `Layer` that call handlers, once for each copy of
// Express. For a request that has no listener, the wrappers change nothing.

export interface LayerListener {
  /**
   * Called before each handler. `given` is the `next` that Express made, and `next` is what earlier
   * listeners have made of it. Returns the `next` that the handler should get.
   */
  enter(given: Next, next: Next, isError: boolean): Next;
}

const LISTENERS = Symbol('polaris-router.layer-listeners');

type Request = object & { [LISTENERS]?: LayerListener[] };
type Method = (this: unknown, ...args: unknown[]) => unknown;

const watched = new WeakSet<object>();

export function listenToLayers(req: Request, listener: LayerListener): void {
  // A copy of a request shares the original's list, so the list is replaced and not changed.
  req[LISTENERS] = [...(req[LISTENERS] ?? []), listener];
}

/** Wraps the `Layer` methods behind a router or a route. Returns false if it has no layers of Express's. */
export function watchLayersOf(owner: unknown): boolean {
  const layer = (owner as { stack?: object[] } | undefined)?.stack?.[0];
  // A layer of an adopted app has a prototype of ours in front of Express's.
  const prototype = (layer?.constructor?.prototype ?? {}) as Record<string, Method>;
  if (watched.has(prototype)) return true;
  const [forRequest, forError] = prototype.handle_request
    ? ['handle_request', 'handle_error']
    : ['handleRequest', 'handleError'];
  const { [forRequest]: handleRequest, [forError]: handleError } = prototype;
  if (!handleRequest || !handleError) return false;
  watched.add(prototype);
  prototype[forRequest] = function (req, res, next) {
    return handleRequest.call(this, req, res, nextFor(req as Request, next as Next, false));
  };
  prototype[forError] = function (error, req, res, next) {
    return handleError.call(this, error, req, res, nextFor(req as Request, next as Next, true));
  };
  return true;
}

function nextFor(req: Request, given: Next, isError: boolean): Next {
  const listeners = req[LISTENERS];
  return listeners?.reduce((next, each) => each.enter(given, next, isError), given) ?? given;
}
