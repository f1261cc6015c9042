import { dispatch } from '../router/dispatch/dispatch';
import type { Next, Request, Response } from '../router/dispatch/http';
import { check } from '../check/check';
import { explain, type Step } from '../check/explain';
import type { Finding } from '../check/finding';
import { listRoutes, type ListedRoute } from '../check/list-routes';
import { routes, type RouteInfo } from '../check/routes';
import { StockDeclarations } from '../express/declarations';
import { methodsInFront } from '../express/router-methods';
import { defineOwn, type StockRouter } from '../express/stock';
import { urlFor, type LinkOptions } from '../links/url';
import { find } from '../router/order/find';
import { VERBS } from '../router/registry/methods';
import { bindRegistry, registryOf } from '../router/registry/mounts';
import { membersOf, type Path } from '../pattern/syntax/read';
import type { FoundRoute } from '../router/table/table';
import type { LooseValues } from '../pattern/typing/params';
import { requireString } from '../router/declare/arguments';
import { Declarations } from '../router/declare/declarations';
import { toSettings, type Host, type RouterOptions } from './options';
import { Route } from '../router/declare/route';
import { warnOfUnknownGuards } from '../router/declare/warnings';

const DECLARATIONS = Symbol('polaris-router.declarations');

/** The methods of a router. A router is a function that has these as its prototype. */
class RouterMethods {
  declare [DECLARATIONS]: Declarations;

  handle(req: Request, res: Response, done: Next): void {
    const declarations = this[DECLARATIONS];
    if (!done && !declarations.settings.quirks.express4Arguments) missingCallback();
    if (declarations.settings.guards.length > 0) warnOfUnknownGuards(declarations);
    const stockHandle = declarations.beforeRequest(req);
    if (stockHandle) stockHandle.call(this, req, res, done);
    else dispatch(declarations, req, res, done || missingCallback);
  }

  use(...args: unknown[]): unknown {
    return this[DECLARATIONS].use(args) ?? this;
  }

  route(path: unknown, ...rest: unknown[]): unknown {
    return this[DECLARATIONS].route(path, undefined, rest);
  }

  param(name: unknown, callback: unknown): this {
    this[DECLARATIONS].param(name, callback);
    return this;
  }

  remove(method: string, path: Path): boolean {
    requireString('method', method);
    const verb = method.toLowerCase();
    return this[DECLARATIONS].removeRoutes(
      verb === 'all' ? undefined : verb,
      typeof path === 'string' ? path : membersOf(path),
    );
  }

  find(method: string, path: string): FoundRoute | null {
    requireString('method', method);
    requireString('path', path);
    return find(this[DECLARATIONS], method, path);
  }

  url(name: string, params?: LooseValues, options?: LinkOptions): string {
    requireString('name', name);
    return urlFor(this[DECLARATIONS], name, params ?? {}, options ?? {});
  }

  explain(method: string, url: string): Step[] {
    requireString('method', method);
    requireString('url', url);
    return explain(this[DECLARATIONS], method, url);
  }

  routes(): RouteInfo[] {
    return routes(this[DECLARATIONS]);
  }

  listRoutes(): ListedRoute[] {
    return listRoutes(this[DECLARATIONS]);
  }

  check(): Finding[] {
    return check(this[DECLARATIONS]);
  }
}

/** Stands in for a missing `done`, since Express 4 fails only on calling it. An error for `done` is thrown. */
function missingCallback(error?: unknown): never {
  throw error || new TypeError('argument callback is required');
}

const { prototype } = RouterMethods;
Object.setPrototypeOf(prototype, Function.prototype);

for (const verb of [...VERBS, 'all']) {
  function declare(this: RouterMethods, path: unknown, ...args: unknown[]): unknown {
    return this[DECLARATIONS].route(path, verb, args) ?? this;
  }
  Object.assign(prototype, { [verb]: declare });
}

// Tracers wrap a mounted router in a function of their own, and copy to it what `for…in` shows.
for (const name of Object.getOwnPropertyNames(prototype)) {
  Object.defineProperty(prototype, name, { enumerable: name !== 'constructor' });
}

const STACK: PropertyDescriptor & ThisType<RouterMethods> = {
  enumerable: true,
  configurable: true,
  get() {
    return this[DECLARATIONS].showStack();
  },
  set(layers: unknown) {
    // An object that inherits from a router gets a stack of its own, as it would in Express.
    if (Object.hasOwn(this, DECLARATIONS)) this[DECLARATIONS].stack.assign(layers);
    else defineOwn(this, 'stack', layers);
  },
};

/** False for an object that only inherits from a router, or has a copy of its properties. */
function isOwnRouter(value: object): boolean {
  return (
    ((value as RouterMethods)[DECLARATIONS] as StockDeclarations | undefined)?.router === value
  );
}

export function makeRouter(
  given: RouterOptions,
  host?: Host,
  methods: object = host?.express
    ? methodsInFront(prototype, host.express.methods, Boolean(host.isRegistered), isOwnRouter)
    : prototype,
): unknown {
  function router(req: Request, res: Response, next: Next): void {
    (router as unknown as RouterMethods).handle(req, res, next);
  }

  const settings = toSettings(given, host);
  // With `instrument: false`, Express and the agents that watch it are to see nothing of this router.
  const declarations =
    host?.express && settings.monitor
      ? new StockDeclarations(settings, router as unknown as StockRouter, host.express, host.onUse)
      : new Declarations(settings, host?.onUse);

  // Route listers and tracers know a router by this name, which a minifier would change.
  if (router.name !== 'router') Object.defineProperty(router, 'name', { value: 'router' });
  Object.setPrototypeOf(router, methods);
  bindRegistry(router, declarations);
  Object.assign(router, {
    [DECLARATIONS]: declarations,
    params: declarations.paramCallbacks,
    caseSensitive: given.caseSensitive,
    strict: given.strict,
    mergeParams: given.mergeParams,
  });
  return Object.defineProperty(router, 'stack', STACK);
}

export function createRouter(options?: RouterOptions | null): unknown {
  return makeRouter(options ?? {}, undefined, new.target?.prototype);
}

createRouter.prototype = prototype;
createRouter.Route = Route;
// The routers of an adopted app inherit from Express's prototype, and are ours all the same.
Object.defineProperty(createRouter, Symbol.hasInstance, {
  value(this: object, router: unknown): boolean {
    if (this === createRouter && registryOf(router)) return true;
    return Function.prototype[Symbol.hasInstance].call(this, router);
  },
});
