import { printable } from '../text/printable';
import type { Layer, LayerHit } from '../registry/layer';
import { isRouteOrRouter } from '../registry/registry';
import { handlersFor } from '../registry/route';

const warned = new WeakSet<Layer>();

/** A wildcard or RegExp route whose last handler takes `next` may have been meant as a guard. */
export function looksLikeGuard(layer: Layer, method: string): boolean {
  if (!layer.route || layer.isGuard(method)) return false;
  const isBroad =
    layer.patterns.some(({ source }) => typeof source !== 'string') || layer.hasWildcard;
  return (
    isBroad && handlersFor(layer.route, method).findLast(({ arity }) => arity < 4)?.arity === 3
  );
}

export function overtakenMessage(overtaken: string, winner: string): string {
  return (
    `${overtaken} takes next, but ${winner} is more specific and runs before it, although declared later. ` +
    "If it is a guard, declare it with use or all, or set order: 'registration'. " +
    'If it is a fallback, declare it last.'
  );
}

function describeLayer(layer: Layer, method: string): string {
  const kind = !layer.route ? 'the router at' : layer.isGuard(method) ? 'ALL' : method;
  return printable(`${kind} ${String(layer.declaredPath)}`);
}

/** Warns once for each such route that a later route or router goes ahead of. `ordered` is in running order. */
export function warnOfOvertaken(ordered: readonly LayerHit[], method: string): void {
  let latest: Layer | undefined;
  for (const { owner } of ordered) {
    // Other middleware is taken to pass requests on, so its place in the order harms nothing.
    if (!isRouteOrRouter(owner)) continue;
    if (!latest || owner.index > latest.index) {
      latest = owner;
    } else if (!warned.has(owner) && looksLikeGuard(owner, method)) {
      warned.add(owner);
      const message = overtakenMessage(describeLayer(owner, method), describeLayer(latest, method));
      process.emitWarning(message, { code: 'POLARIS_OVERTAKEN_ROUTE' });
    }
  }
}
