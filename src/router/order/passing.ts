import { GUARDS, unwrapped, type Handler } from '../registry/handler';
import type { Layer } from '../registry/layer';
import { holdsRoutes } from '../registry/mounts';
import { handlersFor } from '../registry/route';
import { lookUp } from './gather';
import { sourceOf } from './handler-source';
import { chainTo, mountsAround, type Match } from './match';

// Whether a request can get past a layer. Unless the handlers' source rules that out, it can.

/** False only if the layer has no way to hand the request to a later one. */
export function mayPassOn(layer: Layer, method: string): boolean {
  const handlers = functionsOf(layer, method);
  const last = handlers.findIndex((handle) => !sourceOf(handle).mayCallNext);
  if (last < 0 || handlers.slice(last).some(({ length }) => length === 4)) return true;
  return handlers.slice(0, last).some((handle) => sourceOf(handle).maySkip);
}

/**
 * Whether a request may skip `match` and still reach `goal`. A `param` callback can cause that, and
 * so can middleware that calls `next('router')` in a router which holds `match` but not `goal`.
 */
export function mayBeSkipped(
  match: Match,
  goal: Match,
  ordered: readonly Match[],
  mayLeave = maySkipRouter,
): boolean {
  const shared = mountsAround(goal);
  const way = chainTo(match).filter(({ mount }) => !shared.includes(mount));
  if ([match, ...way.map(({ mount }) => mount.via!)].some(hasSkippingCallback)) return true;
  // During a request, `ordered` lacks the layers that have already run, so the table is asked too.
  const layersBefore = ({ mount, hit, method }: Match): Layer[] => [
    ...lookUp(mount, method, false).flatMap(({ index, owner }) => (index < hit.index ? owner : [])),
    ...ordered
      .slice(0, ordered.indexOf(match))
      .flatMap((each) => (each.mount === mount ? each.layer : [])),
  ];
  return way
    .flatMap(layersBefore)
    .filter((layer) => layer.arity < 4 && !holdsRoutes(layer) && !isBuiltIn(layer))
    .some((layer) => functionsOf(layer, match.method).some(mayLeave));
}

/** Whether a layer is `query` or `expressInit`, with which every Express 4 app begins. */
export function isBuiltIn({ name, index }: Layer): boolean {
  return name === ['query', 'expressInit'][index];
}

/**
 * A gate is middleware whose source spells out `'router'`, as in `next('router')`. Most other
 * middleware could leave its router too, but shows no sign of doing so.
 */
export function isGate(handle: Handler): boolean {
  const { mayCallNext, signals } = sourceOf(handle);
  return mayCallNext && signals.includes('router') && handle.length < 4;
}

function maySkipRouter(handle: Handler): boolean {
  return sourceOf(handle).mayCallNext && sourceOf(handle).maySkip;
}

function hasSkippingCallback({ mount: { registry }, hit: { pattern } }: Match): boolean {
  return pattern.names.some((name) =>
    registry.paramCallbacks[name]?.some((each) => sourceOf(each).maySkip),
  );
}

/**
 * Whether a layer is likely meant to answer requests. That includes an `all` route without a
 * wildcard, although such a route ranks as a guard.
 */
export function isEndpoint(layer: Layer, method: string): boolean {
  const { route } = layer;
  if (!route || !layer.isGuard(method)) return route !== undefined;
  return !layer.hasWildcard && !handlersFor(route, method).some(({ handle }) => GUARDS in handle);
}

export function functionsOf({ route, untraced }: Layer, method: string): Handler[] {
  return (route ? handlersFor(route, method).map(({ handle }) => handle) : [untraced]).map(
    unwrapped,
  );
}
