import { runRoute } from '../dispatch/route';
import type { Next, Request, Response } from '../dispatch/http';
import type { Layer } from '../registry/layer';
import { VERBS } from '../registry/methods';
import { appendHandler, noMethods, type RouteHandler } from '../registry/route';
import type { Path } from '../../pattern/syntax/read';
import { toHandlers } from './arguments';

/** The router that a route is on. */
export interface RouteOwner {
  /** Gives the layer that stands for the route afterwards. */
  extend(route: Route, layer: Layer | undefined, verb: string, args: readonly unknown[]): Layer;
}

/** What `router.route()` gives, and `req.route` is. It has the fields and methods of Express's. */
export class Route {
  stack: RouteHandler[] = [];
  methods = noMethods();
  // Really private, so that `res.json(req.route)` does not reach the whole router.
  #owner: RouteOwner | undefined;
  #layer: Layer | undefined;

  constructor(readonly path: Path) {}

  dispatch(req: Request, res: Response, done: Next): void {
    // A router's `next` knows `'route'`; any callback might not.
    runRoute(this, req, res, (signal) => (signal === 'route' ? done() : done(signal)));
  }

  /** `layer` is missing while `remove` has left the route empty. */
  static attach(route: object, owner: RouteOwner, layer: Layer | undefined): void {
    if (!(#owner in route)) return;
    route.#owner = owner;
    route.#layer = layer;
  }

  static {
    for (const verb of [...VERBS, 'all']) {
      function declare(this: Route, ...args: unknown[]): Route {
        if (this.#owner) this.#layer = this.#owner.extend(this, this.#layer, verb, args);
        else
          for (const handler of toHandlers(args, verb, false)) appendHandler(this, verb, handler);
        return this;
      }
      Object.assign(this.prototype, { [verb]: declare });
    }
  }
}
