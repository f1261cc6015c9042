import { getOrInsert } from '../../pattern/maps';
import { printable } from '../../pattern/printable';
import { isReviewed } from '../order/guards';
import { chainTo, type Match, type Mount } from '../order/match';
import type { OrderListener } from '../order/match';
import type { Layer } from '../registry/layer';
import { layersAtOrBelow } from '../registry/listed-routes';
import { declarations, type Registry } from '../registry/registry';
import { isFor, servingVerb } from '../registry/route';
import { entryFor, overtakenMessage } from './describe';
import { isInAdoptedApp, overtakenRoutes, overtakes, revives } from './overtaken';

/**
 * An adopted app names this many overtaken routes. After that it gives only their count, each time
 * the count has grown fourfold.
 */
const MAX_NAMED = 8;
const UNREVIEWED =
  'A declaration made after the first request has changed the order, and the option guards does not cover it. ';

/** For each route that has been warned of, the entries of `guards` that the warnings named. */
const warned = new WeakMap<Layer, Set<string>>();
const counts = new WeakMap<Registry, number>();
/** For each router that has `guards`, the count of all declarations at its first request. */
const firstRequests = new WeakMap<Registry, number>();
/** For each route in or below a router with `guards`, how many handlers it had at that first request. */
const firstSizes = new WeakMap<Layer, number>();

export const WARNINGS: OrderListener = { reordered: warnOfOvertaken, rewritten: warnOfRewrite };

/** To be called for each request to a router that has `guards`. */
export function noteRequest(registry: Registry): void {
  if (firstRequests.has(registry)) return;
  firstRequests.set(registry, declarations.count);
  for (const layer of layersAtOrBelow(registry))
    if (layer.route && !firstSizes.has(layer)) firstSizes.set(layer, layer.route.stack.length);
}

/** `ordered` is in running order. */
export function warnOfOvertaken(ordered: readonly Match[]): void {
  let late: Match[] | undefined;
  for (const route of overtakenRoutes(ordered)) {
    if (!isWatched(route)) continue;
    // Whoever gave `guards` has reviewed the changes among the layers that were there at the start.
    const hasList = isInAdoptedApp(route) && isReviewed(route);
    const rivals = hasList && !isLate(route) ? (late ??= ordered.filter(isLate)) : ordered;
    const later = rivals.find((each) => overtakes(each, route) && !revives(route, each));
    if (later) warnOfPair(route, later, hasList ? UNREVIEWED : '');
  }
}

/** Outside an adopted app the author chose specificity, so only a likely guard is worth a warning. */
function isWatched(route: Match): boolean {
  const entries = warned.get(route.layer);
  return isInAdoptedApp(route) ? !entries?.has(entryFor(route)) : route.looksLikeGuard && !entries;
}

/** Whether a layer, a handler of it or a mount above it was declared after the first request to a router with `guards`. */
function isLate(match: Match): boolean {
  const { route } = match.layer;
  const added = route?.stack.slice(firstSizes.get(match.layer) ?? Infinity) ?? [];
  if (added.some((each) => isFor(each, servingVerb(route!, match.method)))) return true;
  let firstRequest = Infinity;
  let latest = 0;
  for (let at: Match | undefined = match; at; at = at.mount.via) {
    firstRequest = firstRequests.get(at.mount.registry) ?? firstRequest;
    latest = Math.max(latest, at.layer.serial);
  }
  return latest > firstRequest;
}

function warnOfPair(route: Match, later: Match, preface: string): void {
  getOrInsert(warned, route.layer, () => new Set()).add(entryFor(route));
  const app = chainTo(route)[0]!.mount.registry;
  const count = isInAdoptedApp(route) ? (counts.get(app) ?? 0) + 1 : 0;
  if (count > 0) counts.set(app, count);
  if (count <= MAX_NAMED) warn(preface + overtakenMessage(route, later));
  else if (count === MAX_NAMED + 1 || Math.log2(count / MAX_NAMED) % 2 === 0)
    warn(
      `${count} routes have been overtaken so far by routes or middleware declared after them, and no more are named. Run polaris-router check to list them all, with their entries for guards.`,
    );
}

/** A guard that went ahead of `rewriter` never sees the URL or method that `rewriter` has set. */
function warnOfRewrite(rewriter: Match, root: Mount, method: string): void {
  const { layer } = rewriter;
  if (warned.has(layer) || (layer.route && isInAdoptedApp(rewriter) && isReviewed(rewriter)))
    return;
  const guard = guardPassed(root, method);
  if (!guard) return;
  const [kind, mend] = layer.route
    ? ['route', 'Wrap the last handler of the route in guard(), or declare it with use or all.']
    : ['error handler at', "Redirect in place of the rewrite, or set order: 'registration'."];
  warned.set(layer, new Set());
  warn(
    `The ${kind} ${String(layer.declaredPath)} changed the path or method after the guard at ${String(guard.declaredPath)} had run, ` +
      `although that guard is declared later. The guard does not see the change. ${mend}`,
  );
}

function warn(message: string): void {
  process.emitWarning(printable(message), { code: 'POLARIS_OVERTAKEN_ROUTE' });
}

/** The first guard that has already run, although it is declared after the layer that made the change. */
function guardPassed({ last, floor }: Mount, method: string): Layer | undefined {
  let guard: Layer | undefined;
  for (let match = last; match; match = match.previous) {
    const { hit, inner, layer } = match;
    if (hit.index <= floor) continue;
    if (inner) guard = guardPassed(inner, method) ?? guard;
    else if (layer.arity < 4 && layer.isGuard(method)) guard = layer;
  }
  return guard;
}
