import { stateOf, type Frame } from '../../router/dispatch/frame';
import { unwrapped, type Handler } from '../../router/registry/handler';
import { lastHandlerFor, type Route } from '../../router/registry/route';
import type { Routed, Scope } from './scope';

/** A scope in a polaris router. Our dispatcher records where the request is, so this class only reads that. */
export class PolarisScope implements Scope {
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
