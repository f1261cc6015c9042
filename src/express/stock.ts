import { getOrInsert } from '../pattern/maps';
import type { Next, Request, Response } from '../router/dispatch/http';
import type { Handler } from '../router/registry/handler';
import type { Route } from '../router/registry/route';

// The parts of Express's own router that we rely on, in both versions. "Stock" means Express's own.

export interface StockLayer {
  handle: Handler;
  name: string;
  route?: StockRoute;
  /** For one of a route's handlers: its lower-case method, or undefined for `all`. */
  method?: string;
  match(path: string): unknown;
  /** Express 4, and 5 up to router 2.2: the text that last matched, and its params. */
  path?: string;
  params?: unknown;
  keys?: unknown[];
  /** Express 4 matches with `regexp`, and Express 5 with `matchers`. */
  regexp?: RegExp & { fast_slash?: boolean };
  matchers?: unknown[];
  slash?: boolean;
  /** Express 5 from router 2.3: the path as declared. */
  rawPath?: unknown;
  handleRequest?(req: Request, res: Response, next: Next): void;
  handleError?(error: unknown, req: Request, res: Response, next: Next): void;
  handle_request?(req: Request, res: Response, next: Next): void;
  handle_error?(error: unknown, req: Request, res: Response, next: Next): void;
}

export interface StockRoute extends Route {
  path: Route['path'];
  stack: StockLayer[];
}

export interface StockRouter {
  stack: StockLayer[];
  params: Record<string, Handler[]>;
  caseSensitive?: boolean;
  strict?: boolean;
  mergeParams?: boolean;
  use(...args: unknown[]): unknown;
  route(path: unknown): StockRoute;
  param(name: string, callback: Handler): unknown;
  handle(req: object, res: object, done: () => void): void;
  /** Express 4 only. */
  process_params?(layer: StockLayer, called: object, req: Request, res: Response, done: Next): void;
}

/** The methods by which Express 4 and 5 ask a route which HTTP methods it handles. */
export const ROUTE_QUESTIONS = ['_handles_method', '_options', '_handlesMethod', '_methods'];

/** Calls the method `name` of `owner`, such as the `get` of a route, on `self`. */
export function callMethod(
  owner: object,
  name: string,
  self: unknown,
  args: readonly unknown[],
): unknown {
  return Reflect.apply(Reflect.get(owner, name) as Handler, self, args);
}

/** What an assignment would do if the prototype had no setter of that name. */
export function defineOwn(owner: object, name: string, value: unknown): void {
  Object.defineProperty(owner, name, {
    value,
    writable: true,
    enumerable: true,
    configurable: true,
  });
}

/** The prototype that has Express's methods for a stock router. Express 5 puts an empty object in between. */
export function methodsOf(router: StockRouter): StockRouter {
  let owner = Object.getPrototypeOf(router) as StockRouter;
  while (!Object.hasOwn(owner, 'route')) owner = Object.getPrototypeOf(owner) as StockRouter;
  return owner;
}

/** Also true for our routers, and for those of any copy of Express. */
export function isRouter(value: unknown): value is StockRouter {
  const router = value as StockRouter | undefined;
  return typeof router?.route === 'function' && Array.isArray(router.stack);
}

// A tool may have patched Express before we first see it, so we recognise each original method by a
// property name in its source. A wrapper does not mention that name, and a minifier does not change
// it.
const SIGNS: Record<string, RegExp> = {
  handle: /\._handles_?method\b/i,
  process_params: /\.match\b/,
  match: /\.(?:fast_)?slash\b/,
  _handles_method: /\._all\b/,
  _handlesMethod: /\._all\b/,
  _options: /\.head\b/,
  _methods: /\.head\b/,
};
const SIGN_OF_DECLARING = /\.stack\.push\b/;
const verdicts = new WeakMap<Handler, boolean>();

/** Whether something has replaced a method of Express's routers, layers or routes. */
export function isPatched(owner: object, name: string): boolean {
  const method: unknown = Reflect.get(owner, name);
  if (typeof method !== 'function') return false;
  const sign = SIGNS[name] ?? SIGN_OF_DECLARING;
  return getOrInsert(
    verdicts,
    method as Handler,
    (each) => !sign.test(Function.prototype.toString.call(each)),
  );
}
