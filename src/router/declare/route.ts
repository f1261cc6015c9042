import { runRoute } from '../dispatch/route';
import type { Next, Request, Response } from '../dispatch/http';
import type { Layer } from '../registry/layer';
import { VERBS } from '../registry/methods';
import { appendHandler, noMethods, type RouteHandler } from '../registry/route';
import type { Path } from '../../pattern/syntax/read';
import { toHandlers } from './arguments';

/** The router that a route is on. */
export interface RouteOwner {
  /** Adds handlers to the route, and gives the route's layer, which is new if `layer` was undefined. */
  extend(route: Route, layer: Layer | undefined, verb: string, args: readonly unknown[]): Layer;
}

/** Marks the routes of an adopted app, which Express has made. */
export const ADOPTED_ROUTE = Symbol('polaris-router.adopted-route');

/** What `router.route()` gives, and `req.route` is. It has the fields and methods of Express's. */
export class Route {
  stack: RouteHandler[] = [];
  methods = noMethods();
  // These are private at run time, so that `res.json(req.route)` does not reach the whole router.
  #owner: RouteOwner | undefined;
  #layer: Layer | undefined;

  constructor(readonly path: Path) {}

  dispatch(req: Request, res: Response, done: Next): void {
    // The caller may be a tool whose callback would take `'route'` for an error.
    runRoute(this, req, res, (signal) => (signal === 'route' ? done() : done(signal)));
  }

  /** `Router.Route` is the class of `req.route`, in an adopted app too. */
  static [Symbol.hasInstance](value: unknown): boolean {
    if (this === Route && ADOPTED_ROUTE in Object(value)) return true;
    return Function.prototype[Symbol.hasInstance].call(this, value);
  }

  /** `layer` is undefined if `remove` has taken all the route's handlers. */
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
