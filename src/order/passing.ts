import { unwrapped, type Handler } from '../registry/handler';
import type { Layer } from '../registry/layer';
import { handlersFor } from '../registry/route';

// Code that can reach `next` without naming it as a parameter.
const FINDS_NEXT = /\barguments\b|\.next\b/;
const FORWARDS_ARGUMENTS = /\.\.\.|\[native code\]/;
const SKIPS_THE_REST = /(['"`])router?\1/;

/** False only if the layer has no way to hand the request to a later one. It reads the handlers' source. */
export function mayPassOn({ route, untraced }: Layer, method: string): boolean {
  if (!route) return mayCallNext(untraced);
  const handlers = handlersFor(route, method).map(({ handle }) => unwrapped(handle));
  const last = handlers.findIndex((handle) => handle.length < 4 && !mayCallNext(handle));
  if (last < 0 || handlers.slice(last).some(({ length }) => length === 4)) return true;
  return handlers.slice(0, last).some((handle) => SKIPS_THE_REST.test(sourceOf(handle)));
}

function mayCallNext(handle: Handler): boolean {
  const { length } = handle;
  if (length >= 3) return true;
  const source = sourceOf(handle);
  return FINDS_NEXT.test(source) || (length === 0 && FORWARDS_ARGUMENTS.test(source));
}

function sourceOf(handle: Handler): string {
  return Function.prototype.toString.call(handle);
}
