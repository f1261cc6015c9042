import { oncePer } from '../pattern/maps';
import { ADOPTED_ROUTE } from '../router/declare/route';
import type { Handler } from '../router/registry/handler';
import { VERBS } from '../router/registry/methods';
import type { Route, RouteHandler } from '../router/registry/route';
import { ROUTE_QUESTIONS, callMethod, defineOwn, type StockLayer, type StockRoute } from './stock';

/** The router that a route is on. */
export interface StockRouteOwner {
  /** Is called in place of `route.get(…)` and its like. */
  extend(verb: string, args: readonly unknown[]): unknown;
  /** Is told that a tool has replaced a method of this route which we do not call. */
  cannotFollow(changed: string): void;
}

const ONLY_ALL = { _all: true };
const owners = new WeakMap<object, StockRouteOwner>();
/** For a handler that an agent wrapped as it was declared: the wrapper, and what the app gave. */
const wrapped = new WeakMap<StockLayer, { wrapper: Handler; given: Handler }>();

/**
 * One of Express's routes, as ranking and inspection should see it: with the app's own functions in
 * place of an agent's wrappers, and with `app.all` as one declaration.
 */
export class RouteView implements Route {
  /** Whether `app.all` has declared the handlers once for each method. */
  isSpelledOut = false;
  private readonly prototype: object;

  constructor(
    readonly stock: StockRoute,
    owner: StockRouteOwner,
  ) {
    this.prototype = Object.getPrototypeOf(stock) as object;
    owners.set(stock, owner);
    Object.setPrototypeOf(stock, reportingPrototype(this.prototype));
  }

  get path(): Route['path'] {
    return this.stock.path;
  }

  get methods(): Route['methods'] {
    return this.isSpelledOut ? ONLY_ALL : this.stock.methods;
  }

  get stack(): RouteHandler[] {
    const { stack } = this.stock;
    return this.isSpelledOut
      ? stack.filter(({ method }) => method === 'get').map((each) => asGiven(each, undefined))
      : stack.map((each) => asGiven(each, each.method));
  }

  dispatch(...args: never[]): void {
    this.stock.dispatch(...args);
  }

  /** Declares handlers through Express's own method, and so through any patch of it. */
  append(verb: string, args: readonly unknown[]): unknown {
    const from = this.stock.stack.length;
    const result = callMethod(this.prototype, verb, this.stock, args);
    const handlers = args.flat(Infinity) as Handler[];
    const added = this.stock.stack.slice(from);
    // If a patch has added or dropped a handler, we cannot tell which is which.
    if (added.length !== handlers.length) return result;
    added.forEach((layer, i) => {
      if (layer.handle !== handlers[i])
        wrapped.set(layer, { wrapper: layer.handle, given: handlers[i]! });
    });
    return result;
  }
}

function asGiven(layer: StockLayer, method: string | undefined): RouteHandler {
  const known = wrapped.get(layer);
  return known?.wrapper === layer.handle
    ? { handle: known.given, name: known.given.name || layer.name, method }
    : { handle: layer.handle, name: layer.name, method };
}

/** A prototype to put between a route and Express's, so that the route's owner learns of each new handler. */
const reportingPrototype = oncePer((stock: object): object => {
  const reporting = Object.create(stock, { [ADOPTED_ROUTE]: {} }) as Record<string, unknown>;
  for (const verb of [...VERBS, 'all'].filter((each) => each in stock)) {
    reporting[verb] = function (this: object, ...args: unknown[]): unknown {
      const owner = owners.get(this);
      return owner ? owner.extend(verb, args) : callMethod(stock, verb, this, args);
    };
  }
  for (const name of [...ROUTE_QUESTIONS, 'dispatch'].filter((each) => each in stock)) {
    Object.defineProperty(reporting, name, {
      configurable: true,
      get: () => (stock as Record<string, unknown>)[name],
      set(this: object, value: unknown) {
        // A tool that patches `Object.getPrototypeOf(route)` means Express's prototype, so the
        // patch goes there.
        if (this === reporting) return void Reflect.set(stock, name, value);
        defineOwn(this, name, value);
        if (name !== 'dispatch') owners.get(this)?.cannotFollow(`route.${name}`);
      },
    });
  }
  return reporting;
});
