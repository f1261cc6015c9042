import { urlBelow } from '../order/address';
import { sourceOf } from '../order/handler-source';
import { MAX_MOUNT_DEPTH } from '../registry/mounts';
import { lastHandlerFor, servingVerb, type Route } from '../registry/route';

interface StockLayer {
  readonly handle: object;
  readonly route?: Route;
  /** Express 4 leaves the text that matched on the layer. Express 5.3 returns it. */
  readonly path?: string;
  match?(path: string): boolean | { path: string };
}

/** Whether a function is one of Express's routers, and has a route for the request that is no likely guard. */
export function hasStockRoute(handle: object, method: string, path: string, depth = 0): boolean {
  const { stack } = handle as { stack?: unknown };
  if (!Array.isArray(stack) || depth === MAX_MOUNT_DEPTH) return false;
  return (stack as StockLayer[]).some((layer) => {
    const match = layer.match?.(path);
    if (!match) return false;
    if (layer.route) return answers(layer.route, method);
    const prefix = (match === true ? layer.path : match.path) ?? '';
    return hasStockRoute(layer.handle, method, urlBelow(path, prefix), depth + 1);
  });
}

function answers(route: Route, method: string): boolean {
  const last = lastHandlerFor(route, method);
  if (last === undefined) return false;
  const isBroad = typeof route.path !== 'string' || route.path.includes('*');
  return (
    !sourceOf(last).takesNext || (!isBroad && Boolean(route.methods[servingVerb(route, method)]))
  );
}
