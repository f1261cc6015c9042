import type { Path } from '../syntax/read';
import type { Handler, Next, Request, Response } from '../dispatch/http';
import { accepts, invoke } from '../dispatch/invoke';
import { verbOf } from './methods';

export interface RouteHandler {
  handle: Handler;
  readonly name: string;
  /** A lower-case method, or undefined for `all`. */
  readonly method: string | undefined;
  /** Kept here because reading `length` from a function is slow. */
  readonly arity: number;
}

// An object without a prototype is a hash table, several times the size of one that inherits nothing.
const INHERITS_NOTHING = Object.create(null) as object;

/** A path and its handlers for each method. It has the fields of Express's `Route`. */
export class Route {
  stack: RouteHandler[] = [];
  /** The lower-case methods that have a handler, and `_all`. */
  methods = Object.create(INHERITS_NOTHING) as Record<string, boolean>;

  constructor(readonly path: Path) {}

  dispatch(req: Request, res: Response, done: Next): void {
    const { stack } = this;
    if (stack.length === 0) return done();
    const verb = servingVerb(this, req.method);
    req.route = this;
    // The router's own `next` reads every signal as the end of a route does.
    if (stack.length === 1 && takes(stack[0]!, verb, undefined))
      invoke(stack[0]!.handle, undefined, req, res, done);
    else runChain(stack, verb, req, res, done);
  }
}

function runChain(
  stack: readonly RouteHandler[],
  verb: string,
  req: Request,
  res: Response,
  done: Next,
): void {
  let cursor = 0;
  const next: Next = (signal) => {
    if (signal === 'route') return done();
    while (signal !== 'router' && cursor < stack.length) {
      const handler = stack[cursor++]!;
      if (takes(handler, verb, signal)) return invoke(handler.handle, signal, req, res, next);
    }
    done(signal);
  };
  next();
}

function takes({ method, arity }: RouteHandler, verb: string, error: unknown): boolean {
  return (method === undefined || method === verb) && accepts(arity, error);
}

/** `verb` is a lower-case method, or `all`. */
export function appendHandler(route: Route, verb: string, handle: Handler): void {
  const method = verb === 'all' ? undefined : verb;
  const handler = { handle, name: nameOf(handle), method, arity: handle.length };
  // Pushing onto an empty array reserves room for seventeen.
  if (route.stack.length === 0) route.stack = [handler];
  else route.stack.push(handler);
  route.methods[method ?? '_all'] = true;
}

/** Replaces the route's lists rather than changing them, since a request may be running through them. */
export function keepHandlers(route: Route, handlers: readonly RouteHandler[]): void {
  route.stack = [...handlers];
  route.methods = Object.create(INHERITS_NOTHING) as Route['methods'];
  for (const { method } of handlers) route.methods[method ?? '_all'] = true;
}

export function nameOf(handle: Handler): string {
  return handle.name || '<anonymous>';
}

/** The handlers of which verb a request gets: HEAD goes through GET unless it has its own. */
export function servingVerb(route: Route, method: string): string {
  const verb = verbOf(method);
  return verb === 'head' && !route.methods.head ? 'get' : verb;
}

export function handlersFor(route: Route, method: string): RouteHandler[] {
  const verb = servingVerb(route, method);
  return route.stack.filter((handler) => handler.method === undefined || handler.method === verb);
}

/** The upper-case methods that the route names, with the HEAD that GET brings. */
export function namedMethods({ methods }: Route): string[] {
  const named = Object.keys(methods).filter((verb) => verb !== '_all');
  if (methods.get && !methods.head) named.push('head');
  return named.map((verb) => verb.toUpperCase());
}
