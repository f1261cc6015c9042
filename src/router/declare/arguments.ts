import type { Handler } from '../registry/handler';
import type { Settings } from '../registry/settings';
import { isRegExp, type Path } from '../../pattern/syntax/read';

// Checks of what users pass. Programs and their tests match on Express's messages, so we keep them.

/** `verb` is a lower-case method, `all` or `use`. */
export function toHandlers(
  args: readonly unknown[],
  verb: string,
  express4Arguments: boolean,
): Handler[] {
  const handlers = args.flat(Infinity);
  if (handlers.length === 0 && !express4Arguments)
    throw new TypeError('argument handler is required');
  if (handlers.length === 0 && verb === 'use')
    throw new TypeError('Router.use() requires a middleware function');
  for (const handler of handlers) {
    if (typeof handler === 'function') continue;
    throw express4Arguments
      ? express4Error(handler, verb)
      : new TypeError('argument handler must be a function');
  }
  return handlers as Handler[];
}

function express4Error(handler: unknown, verb: string): Error {
  const tag = Object.prototype.toString.call(handler);
  if (verb === 'use') {
    const type = typeof handler === 'object' ? tag.slice('[object '.length, -1) : typeof handler;
    return new TypeError(`Router.use() requires a middleware function but got a ${type}`);
  }
  const message = `Route.${verb}() requires a callback function but got a ${tag}`;
  return verb === 'all' ? new TypeError(message) : new Error(message);
}

/** The path of `use` is optional, and an array in its place may hold paths or handlers. */
export function splitUseArguments(
  args: readonly unknown[],
): [path: unknown, handlers: readonly unknown[]] {
  let first = args[0];
  while (Array.isArray(first) && first.length > 0) first = first[0];
  return typeof first === 'function' ? ['/', args] : [args[0], args.slice(1)];
}

/** Unless `strict` is set, Express 5 converts a path that is no string or RegExp to a string. */
export function toPath(path: unknown, { syntax, strict }: Settings['routeOptions']): Path {
  if (syntax !== 'express5' || strict || typeof path === 'string' || isRegExp(path))
    return path as Path;
  return Array.isArray(path)
    ? path.flat(Infinity).map((each) => (isRegExp(each) ? each : String(each)))
    : String(path);
}

export function requireString(name: string, value: unknown): asserts value is string {
  if (typeof value !== 'string') throw new TypeError(`argument ${name} must be a string`);
}

export function checkParamArguments(name: unknown, callback: unknown): asserts name is string {
  if (!name) throw new TypeError('argument name is required');
  requireString('name', name);
  if (!callback) throw new TypeError('argument fn is required');
  if (typeof callback !== 'function') throw new TypeError('argument fn must be a function');
}
