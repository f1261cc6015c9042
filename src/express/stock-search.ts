import { getOrInsert } from '../pattern/maps';
import type { Params } from '../pattern/match/params';
import { urlBelow } from '../router/order/address';
import { sourceOf } from '../router/order/handler-source';
import { isGate } from '../router/order/passing';
import { registryBehind } from '../router/registry/mounts';
import type { Registry } from '../router/registry/registry';
import { handlersFor, lastHandlerFor, servingVerb, type Route } from '../router/registry/route';
import type { StockLayer } from './stock';

// Express's own routers do not keep their patterns, so `url` learns about their routes by trying
// paths on their layers.

interface StockMatch {
  readonly path: string;
  readonly params: Params;
}

/** The paths that have been tried on each router. */
type Tried = Map<object, Set<string>>;

/** Whether `handle` is a stock router with a route that answers the request. A likely guard does not count. */
export function hasStockRoute(
  handle: object,
  method: string,
  path: string,
  tried: Tried = new Map(),
): boolean {
  for (const layer of untriedLayers(handle, path, tried)) {
    const match = matchOf(layer, path);
    if (!match) continue;
    const { route } = layer;
    if ((route ? handlersFor(route, method) : [layer]).some((each) => isGate(each.handle))) break;
    const isAnswered = route
      ? answers(route, method)
      : hasStockRoute(layer.handle, method, urlBelow(path, match.path), tried);
    if (isAnswered) return true;
  }
  return false;
}

/**
 * Follows `prefix` through the stock router `handle` to our router `goal`, and gives the params of
 * the mounts on the way. Undefined unless those mounts match the whole of `prefix`.
 */
export function stockMountParams(
  handle: object | undefined,
  prefix: string,
  goal: Registry,
  tried: Tried = new Map(),
): Params | undefined {
  for (const layer of untriedLayers(handle, prefix, tried)) {
    const isGoal = registryBehind(layer.handle) === goal;
    const match = (isGoal || 'stack' in layer.handle) && matchOf(layer, prefix || '/');
    if (!match) continue;
    const rest = urlBelow(prefix || '/', match.path);
    if (isGoal && rest === '/') return match.params;
    const inner = stockMountParams(layer.handle, rest, goal, tried);
    if (inner) return { ...match.params, ...inner };
  }
  return undefined;
}

/** Each router is tried once with each path, so that a search ends among routers that mount one another. */
function untriedLayers(
  handle: object | undefined,
  path: string,
  tried: Tried,
): readonly StockLayer[] {
  if (!handle || registryBehind(handle) || tried.get(handle)?.has(path)) return [];
  getOrInsert(tried, handle, () => new Set()).add(path);
  const { stack } = handle as { stack?: unknown };
  return Array.isArray(stack) ? stack : [];
}

/** Express 4 leaves the match on the layer. Express 5.3 returns it. */
function matchOf(layer: StockLayer, path: string): StockMatch | undefined {
  const result = layer.match?.(path);
  const match = (result === true ? layer : result) as Partial<StockMatch> | false | undefined;
  return match ? { path: match.path ?? '', params: match.params ?? {} } : undefined;
}

function answers(route: Route, method: string): boolean {
  const last = lastHandlerFor(route, method);
  if (last === undefined) return false;
  const isBroad = typeof route.path !== 'string' || route.path.includes('*');
  return (
    !sourceOf(last).takesNext || (!isBroad && Boolean(route.methods[servingVerb(route, method)]))
  );
}
