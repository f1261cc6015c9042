import type { Path } from '../../pattern/syntax/read';
import { nameOf, type Handler } from './handler';
import { verbOf } from './methods';

export interface RouteHandler {
  handle: Handler;
  readonly name: string;
  /** A lower-case method, or undefined for `all`. */
  readonly method?: string | undefined;
  /** `handle.length`, which is slow to read. Entries that Express or a tool has made lack it. */
  readonly arity?: number;
}

/** A path and its handlers for each method, as in Express. */
export interface Route {
  readonly path: Path;
  stack: RouteHandler[];
  /** The lower-case methods that have a handler, and `_all`. */
  methods: Record<string, boolean>;
  dispatch(...args: never[]): void;
}

// V8 makes `Object.create(null)` a hash table. An object that inherits from an empty one is much smaller.
const INHERITS_NOTHING = Object.create(null) as object;

export function noMethods(): Route['methods'] {
  return Object.create(INHERITS_NOTHING) as Route['methods'];
}

/** `verb` is a lower-case method, or `all`. */
export function appendHandler(route: Route, verb: string, handle: Handler): void {
  const method = verb === 'all' ? undefined : verb;
  const handler = { handle, name: nameOf(handle), method, arity: handle.length };
  // V8 reserves room for seventeen items on the first push, and most routes have one handler.
  if (route.stack.length === 0) route.stack = [handler];
  else route.stack.push(handler);
  route.methods[method ?? '_all'] = true;
}

/** Replaces the route's lists rather than changing them, since a request may be running through them. */
export function keepHandlers(route: Route, handlers: readonly RouteHandler[]): void {
  route.stack = [...handlers];
  route.methods = Object.create(Object.getPrototypeOf(route.methods)) as Route['methods'];
  for (const { method } of handlers) route.methods[method ?? '_all'] = true;
}

export function arityOf({ arity, handle }: RouteHandler): number {
  return arity ?? handle.length;
}

/** The verb whose handlers a request gets. HEAD gets those of GET, unless the route has some for HEAD. */
export function servingVerb(route: Route, method: string): string {
  const verb = verbOf(method);
  return verb === 'head' && !route.methods.head ? 'get' : verb;
}

export function isFor({ method }: RouteHandler, verb: string | undefined): boolean {
  return method === undefined || method === verb;
}

export function handlersFor(route: Route, method: string): RouteHandler[] {
  const verb = servingVerb(route, method);
  return route.stack.filter((handler) => isFor(handler, verb));
}

/** The last function for a method that is not an error handler. */
export function lastHandlerFor(route: Route, method: string): Handler | undefined {
  const verb = servingVerb(route, method);
  return route.stack.findLast((handler) => isFor(handler, verb) && arityOf(handler) < 4)?.handle;
}

/** The upper-case methods that the route has handlers for. GET implies HEAD. */
export function namedMethods({ methods }: Route): string[] {
  const named = Object.keys(methods).filter((verb) => verb !== '_all');
  if (methods.get && !methods.head) named.push('head');
  return named.map((verb) => verb.toUpperCase());
}
