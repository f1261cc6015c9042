import { unwrapped, type Handler } from '../registry/handler';
import type { Layer } from '../registry/layer';
import { handlersFor } from '../registry/route';
import { sourceOf } from './handler-source';
import { chainTo, type Match } from './match';

// Whether a request can get past a layer. In doubt, it can.

/** False only if the layer has no way to hand the request to a later one. */
export function mayPassOn(layer: Layer, method: string): boolean {
  const handlers = functionsOf(layer, method);
  const last = handlers.findIndex((handle) => !sourceOf(handle).mayCallNext);
  if (last < 0 || handlers.slice(last).some(({ length }) => length === 4)) return true;
  return handlers.slice(0, last).some((handle) => sourceOf(handle).maySkip);
}

/** Whether something on the way to `match` may make the request skip it, and yet go on to `goal`. */
export function mayBeSkipped(match: Match, goal: Match, ordered: readonly Match[]): boolean {
  const shared = chainTo(goal).map(({ mount }) => mount);
  const own = chainTo(match).flatMap(({ mount }) => (shared.includes(mount) ? [] : mount));
  const isGate = ({ mount, layer, method }: Match): boolean =>
    own.includes(mount) && functionsOf(layer, method).some((each) => sourceOf(each).mayLeaveRouter);
  return (
    [match, ...own.map(({ via }) => via!)].some(hasSkippingCallback) ||
    ordered.slice(0, ordered.indexOf(match)).some(isGate)
  );
}

export function hasSkippingCallback({ mount: { registry }, hit: { pattern } }: Match): boolean {
  return pattern.names.some((name) =>
    registry.paramCallbacks[name]?.some((each) => sourceOf(each).maySkip),
  );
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

export function functionsOf({ route, untraced }: Layer, method: string): Handler[] {
  return (route ? handlersFor(route, method).map(({ handle }) => handle) : [untraced]).map(
    unwrapped,
  );
}
