import type { IncomingMessage } from 'node:http';
import { stateOf, type Frame } from '../../router/dispatch/frame';
import { unwrapped, type Handler } from '../../router/registry/handler';
import { lastHandlerFor, type Route } from '../../router/registry/route';
import { StockScope } from './stock-scope';

// A contract holds for a stretch of a request's way: its route, or for a `use` the rest of its router.
// Middleware is not told when that stretch ends, so a scope finds it out from the router.

export type Next = (signal?: unknown) => void;

export type Routed = IncomingMessage & { params?: unknown; route?: Route; next?: Next };

export interface Scope {
  /** False in a `use`, and in a route that ends with the `validate`, which can only be meant for what follows. */
  readonly isRoute: boolean;
  /** Whether the request is still in the route, or for a `use` in the router. */
  isCurrent(): boolean;
  /** Whether the route has answered or passed on an error, and no other route has run since. */
  hasConcluded(): boolean;
}

/** The scope of the middleware that is running now. */
export function scopeOf(req: Routed, middleware: Handler): Scope {
  const { frame } = stateOf(req);
  if (frame?.running && frame.next === req.next) return new PolarisScope(req, frame, middleware);
  return new StockScope(req, frame?.running?.layer.handle);
}

/** Our own dispatch keeps where the request is, so this scope only has to look. */
class PolarisScope implements Scope {
  readonly isRoute: boolean;
  private readonly match: Frame['running'];
  private readonly params: unknown;
  private readonly route: Route | undefined;

  constructor(
    private readonly req: Routed,
    private readonly frame: Frame,
    middleware: Handler,
  ) {
    this.match = frame.running;
    this.params = req.params;
    this.route = req.route;
    const { route } = frame.running!.layer;
    const last = route && lastHandlerFor(route, req.method!);
    this.isRoute = last !== undefined && unwrapped(last) !== middleware;
  }

  isCurrent(): boolean {
    const { req, frame } = this;
    let inner = stateOf(req).frame;
    while (inner && inner !== frame) inner = inner.outer;
    if (!inner || !this.isRoute) return inner !== undefined;
    // A handler that has called `next` may still answer before any other layer has begun.
    return frame.running ? frame.running === this.match : req.params === this.params;
  }

  hasConcluded(): boolean {
    return stateOf(this.req).route === this.match && this.req.route === this.route;
  }
}
