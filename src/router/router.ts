import { find, type FoundRoute } from '../order/find';
import type { Next, Request, Response } from '../dispatch/http';
import { VERBS } from '../registry/methods';
import { Pass } from '../dispatch/pass';
import { bindRegistry } from '../registry/registry';
import type { Route } from '../registry/route';
import { check } from '../inspect/check';
import { explain, type Step } from '../inspect/explain';
import type { Finding } from '../inspect/finding';
import { listRoutes, routes, type ListedRoute, type RouteInfo } from '../inspect/routes';
import { membersOf, type Path } from '../syntax/read';
import { requireString } from './arguments';
import { Declarations } from './declarations';
import { toSettings, type RouterOptions } from './options';

const DECLARATIONS = Symbol('polaris-router.declarations');

/** The methods of a router. A router is a function that has these as its prototype. */
class RouterMethods {
  declare [DECLARATIONS]: Declarations;

  handle(req: Request, res: Response, done: Next): void {
    if (!done) throw new TypeError('argument callback is required');
    new Pass(this[DECLARATIONS], req, res, done).start();
  }

  use(...args: unknown[]): this {
    this[DECLARATIONS].use(args);
    return this;
  }

  route(path: unknown): Route {
    return this[DECLARATIONS].route(path);
  }

  param(name: unknown, callback: unknown): this {
    this[DECLARATIONS].param(name, callback);
    return this;
  }

  remove(method: string, path: Path): boolean {
    requireString('method', method);
    const verb = method.toLowerCase();
    return this[DECLARATIONS].remove(
      verb === 'all' ? undefined : verb,
      typeof path === 'string' ? path : membersOf(path),
    );
  }

  find(method: string, path: string): FoundRoute | null {
    requireString('method', method);
    requireString('path', path);
    return find(this[DECLARATIONS], method, path);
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

const { prototype } = RouterMethods;
Object.setPrototypeOf(prototype, Function.prototype);

for (const verb of [...VERBS, 'all']) {
  function declare(this: RouterMethods, path: unknown, ...args: unknown[]): RouterMethods {
    this[DECLARATIONS].route(path, verb, args);
    return this;
  }
  Object.assign(prototype, { [verb]: declare });
}

// Tracers wrap a mounted router in a function of their own, and copy to it what `for…in` shows.
for (const name of Object.getOwnPropertyNames(prototype)) {
  Object.defineProperty(prototype, name, { enumerable: name !== 'constructor' });
}

export function createRouter(options?: RouterOptions | null): unknown {
  const given = options ?? {};
  const declarations = new Declarations(toSettings(given));

  // Route listers and tracers know a router by this name.
  function router(req: Request, res: Response, next: Next): void {
    (router as unknown as RouterMethods).handle(req, res, next);
  }

  Object.setPrototypeOf(router, new.target?.prototype ?? prototype);
  bindRegistry(router, declarations);
  return Object.assign(router, {
    [DECLARATIONS]: declarations,
    stack: declarations.layers,
    params: declarations.paramCallbacks,
    caseSensitive: given.caseSensitive,
    strict: given.strict,
    mergeParams: given.mergeParams,
  });
}

createRouter.prototype = prototype;
