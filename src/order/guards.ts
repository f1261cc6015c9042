import { takesNext, type Handler } from '../registry/handler';
import { isMiddlewareAnywhere } from '../registry/middleware';
import { lastHandlerFor, servingVerb, type Route } from '../registry/route';
import { groupBy } from './group-by';
import type { Place } from './place';
import type { Step } from './step';

// Which routes look like guards. The three signs are those of docs/ranking.md.

/** `declared` is in the order of declaration. Under `inferGuards`, such a route becomes a guard. */
export function markLikelyGuards(declared: readonly Step[]): void {
  declared.forEach((step) => {
    if (step.isGuard) return;
    step.looksLikeGuard = isBroadAndPassing(step) || isKnownToPass(step, declared);
    if (step.looksLikeGuard && step.place.rules.inferGuards) step.isGuard = true;
  });
}

function isBroadAndPassing(step: Step): boolean {
  const { layer, place } = step;
  const isBroad =
    // The wildcard may be in a mount.
    step.rank.tail !== undefined ||
    layer.hasWildcard ||
    layer.patterns.some(({ source }) => typeof source !== 'string');
  return isBroad && looksPassing(layer.route!, place.method);
}

/** Whether a route has `all` handlers, or a last handler that takes next. */
export function looksPassing(route: Route, method: string): boolean {
  const last = lastHandlerFor(route, method);
  return Boolean(route.methods._all) || (last !== undefined && takesNext(last));
}

/** Whether the rest of the application counts on this route to call `next`. */
export function isKnownToPass(step: Step, declared: readonly Step[]): boolean {
  const last = lastHandlerFor(step.hit.owner.route!, step.place.method);
  if (last === undefined || !takesNext(last)) return false;
  const isLaterTwin = (other: Step | undefined): boolean =>
    other !== undefined && other.position > step.position && areTwins(step, other);
  if (possibleTwins(step, declared).findLast(isLaterTwin)) return true;
  return isMiddlewareAnywhere(last) && isMiddlewareIn(step.place.root, last);
}

const FEW_STEPS = 8;
const stepsByPattern = new WeakMap<readonly Step[], Map<string, Step[]>>();

/** A long path can match a whole table, which must not then be compared pair by pair. */
function possibleTwins(step: Step, declared: readonly Step[]): readonly Step[] {
  if (declared.length <= FEW_STEPS) return declared;
  const keyOf = ({ pattern }: Step): string => withoutNames(pattern);
  if (!stepsByPattern.has(declared)) stepsByPattern.set(declared, groupBy(declared, keyOf));
  return stepsByPattern.get(declared)!.get(keyOf(step)) ?? [];
}

/** Whether two routes have the same method and the same pattern, names aside. */
export function areTwins(a: Step, b: Step): boolean {
  const [x, y] = [a.hit.owner.route, b.hit.owner.route];
  if (!x || !y) return false;
  const verb = servingVerb(x, a.place.method);
  return (
    Boolean(y.methods[verb]) &&
    a.rank.segments.length === b.rank.segments.length &&
    a.rank.segments.every(({ loosest }, i) => loosest === b.rank.segments[i]!.loosest) &&
    withoutNames(a.pattern) === withoutNames(b.pattern)
  );
}

const NAMES = /(?<![\\?])([:*])(?:\p{ID_Continue}+|"[^"]*")|\?<\w+>|\/+$/gu;

function withoutNames(pattern: string): string {
  return pattern.replace(NAMES, '$1').toLowerCase();
}

function isMiddlewareIn({ table, rules }: Place, handle: Handler): boolean {
  const tables = new Set([table]);
  for (const { middleware, uses } of tables) {
    if (middleware.has(handle)) return true;
    for (const { mounted } of rules.acrossMounts ? uses : [])
      if (mounted) tables.add(mounted.table);
  }
  return false;
}
