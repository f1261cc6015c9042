import { unwrapped, type Handler } from '../registry/handler';
import type { Layer } from '../registry/layer';
import { handlersFor } from '../registry/route';

// What a layer's functions can do with `next`, as far as their source shows. In doubt, they can.

const FINDS_NEXT = /\barguments\b|\.next\b/;
const FORWARDS_ARGUMENTS = /\.\.\.|\[native code\]/;
/** `length` counts no parameter that has a default or gathers the rest. */
const THIRD_PARAMETER = /^[^(]*\([^,()]+,[^,()]+,\s*(?:\.\.\.)?([\w$]+)/;
const NAMES_A_SIGNAL = /(['"`])router?\1/;
const NAMES_ROUTER = /(['"`])router\1/;

/** False only if the layer has no way to hand the request to a later one. */
export function mayPassOn(layer: Layer, method: string): boolean {
  const handlers = functionsOf(layer, method);
  const last = handlers.findIndex((handle) => !mayCallNext(handle));
  if (last < 0 || handlers.slice(last).some(({ length }) => length === 4)) return true;
  return handlers.slice(0, last).some(maySkip);
}

/** Whether it may call `next('route')` or `next('router')`, or gives `next` to a function that might. */
export function maySkip(handle: Handler): boolean {
  const source = sourceOf(handle);
  const [head, name] = THIRD_PARAMETER.exec(source) ?? [];
  if (head === undefined || NAMES_A_SIGNAL.test(source)) return true;
  const handedOn = new RegExp(`(?<![\\w$.])${name!.replaceAll('$', '\\$')}(?![\\w$]|\\s*\\()`);
  return handedOn.test(source.slice(head.length));
}

export function leavesRouter(layer: Layer, method: string): boolean {
  return functionsOf(layer, method).some((handle) => NAMES_ROUTER.test(sourceOf(handle)));
}

/** An `all` route without a wildcard is a guard by its place, but may well be the one that answers. */
export function isEndpoint(layer: Layer, method: string): boolean {
  const { route } = layer;
  if (!route || !layer.isGuard(method)) return route !== undefined;
  return (
    !layer.hasWildcard &&
    !handlersFor(route, method).some(({ handle }) => handle !== unwrapped(handle))
  );
}

function functionsOf({ route, untraced }: Layer, method: string): Handler[] {
  return (route ? handlersFor(route, method).map(({ handle }) => handle) : [untraced]).map(
    unwrapped,
  );
}

function mayCallNext(handle: Handler): boolean {
  const { length } = handle;
  if (length >= 3) return true;
  const source = sourceOf(handle);
  if (FINDS_NEXT.test(source)) return true;
  return length === 0
    ? FORWARDS_ARGUMENTS.test(source)
    : length === 2 && THIRD_PARAMETER.test(source);
}

function sourceOf(handle: Handler): string {
  return Function.prototype.toString.call(handle);
}
