import type { Layer } from '../registry/layer';
import type { Registry } from '../registry/registry';
import { printable } from '../../pattern/printable';
import { entryFor, overtakenMessage, overtakerIn } from './describe';
import { isReviewed } from '../order/guards';
import { chainTo, type Match, type Mount } from '../order/match';
import type { OrderListener } from '../order/plan';
import { isInAdoptedApp, overtakings } from './overtaken';

/** After so many routes an adopted app only gives their count, each time that has grown fourfold. */
const MAX_NAMED = 8;

/** For each route that has been warned of, under which entries of `guards`. */
const warned = new WeakMap<Layer, Set<string>>();
const counts = new WeakMap<Registry, number>();

export const WARNINGS: OrderListener = { reordered: warnOfOvertaken, rewritten: warnOfRewrite };

/** `ordered` is in running order. */
export function warnOfOvertaken(ordered: readonly Match[]): void {
  for (const overtaking of overtakings(ordered, isNews)) {
    const { route, isHarmless } = overtaking;
    if (isHarmless && !route.looksLikeGuard) continue;
    warned.set(route.layer, (warned.get(route.layer) ?? new Set<string>()).add(entryFor(route)));
    const app = chainTo(route)[0]!.mount.registry;
    const count = isInAdoptedApp(route) ? (counts.get(app) ?? 0) + 1 : 0;
    if (count > 0) counts.set(app, count);
    if (count <= MAX_NAMED) warn(overtakenMessage(overtaking, overtakerIn(ordered, overtaking)));
    else if (count === MAX_NAMED + 1 || Math.log2(count / MAX_NAMED) % 2 === 0)
      warn(
        `${count} routes have been overtaken so far in a way that may skip a check, and no more are named. polaris-router check lists all, with their entries for guards.`,
      );
  }
}

function isNews(route: Match): boolean {
  const entries = warned.get(route.layer);
  if (!isInAdoptedApp(route)) return route.looksLikeGuard && !entries;
  return !isReviewed(route) && !entries?.has(entryFor(route));
}

/** A guard that went ahead of `rewriter` never sees the URL or method that this has made. */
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
      `although that is declared later. The guard does not see the change. ${mend}`,
  );
}

function warn(message: string): void {
  process.emitWarning(printable(message), { code: 'POLARIS_OVERTAKEN_ROUTE' });
}

/** The first guard that has run, although it stands after the floor. */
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
