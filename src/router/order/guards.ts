import type { GuardList } from '../registry/guard-list';
import type { Handler } from '../registry/handler';
import { mayBeMiddleware } from '../registry/middleware';
import { routerAt } from '../registry/mounts';
import { lastHandlerFor, servingVerb, type Route } from '../registry/route';
import { groupBy } from '../../pattern/group-by';
import { sourceOf } from './handler-source';
import { chainTo, mountPath, type Match, type Mount } from './match';

// Which routes are guards without being declared so: those that `guards` lists, and those that look like guards.
// The three signs are those of docs/ranking.md.

/** `declared` is in the order of declaration. Under `inferGuards`, such a route becomes a guard. */
export function markGuards(declared: readonly Match[]): readonly Match[] {
  for (const match of declared) {
    if ((match.isGuard ||= isListed(match, match.method))) continue;
    match.looksLikeGuard = isBroadAndPassing(match) || isKnownToPass(match, declared);
    match.isGuard = match.looksLikeGuard && match.mount.rules.inferGuards;
  }
  return declared;
}

/** Whoever gives `guards` has seen what `check` says. */
export function isReviewed(match: Match): boolean {
  return chainTo(match).some(({ mount }) => mount.registry.settings.guards.length > 0);
}

export function isListed(route: Match, method: string): boolean {
  const chain = chainTo(route);
  const asked: GuardList[] = [];
  return chain.some(({ mount: { rules, registry } }, i) =>
    [...rules.guards, ...registry.settings.guards].some(
      (list) =>
        !asked.includes(list) &&
        asked.push(list) &&
        list.has(route.layer, mountPath(chain.slice(i)), method),
    ),
  );
}

function isBroadAndPassing(match: Match): boolean {
  const { layer, method } = match;
  const isBroad =
    // The wildcard may be in a mount.
    match.rank.tail !== undefined ||
    layer.hasWildcard ||
    layer.patterns.some(({ source }) => typeof source !== 'string');
  return isBroad && looksPassing(layer.route!, method);
}

/** Whether a route has `all` handlers, or a last handler that takes next. */
export function looksPassing(route: Route, method: string): boolean {
  const last = lastHandlerFor(route, method);
  return Boolean(route.methods._all) || (last !== undefined && sourceOf(last).takesNext);
}

/** Whether the rest of the application counts on this route to call `next`. */
export function isKnownToPass(match: Match, declared: readonly Match[]): boolean {
  const last = lastHandlerFor(match.layer.route!, match.method);
  if (last === undefined || !sourceOf(last).takesNext) return false;
  const isLaterCopy = (other: Match | undefined): boolean =>
    other !== undefined && other.position > match.position && haveSameRoute(match, other);
  if (possibleCopies(match, declared).findLast(isLaterCopy)) return true;
  return mayBeMiddleware(last) && isMiddlewareIn(match.mount.root, last);
}

const FEW_MATCHES = 8;
const matchesByPattern = new WeakMap<readonly Match[], Map<string, Match[]>>();

/** A long path can match a whole table, which must not then be compared pair by pair. */
function possibleCopies(match: Match, declared: readonly Match[]): readonly Match[] {
  if (declared.length <= FEW_MATCHES) return declared;
  const keyOf = ({ pattern }: Match): string => withoutNames(pattern);
  if (!matchesByPattern.has(declared)) matchesByPattern.set(declared, groupBy(declared, keyOf));
  return matchesByPattern.get(declared)!.get(keyOf(match)) ?? [];
}

/** Whether two routes have the same method and the same pattern, names aside. */
export function haveSameRoute(a: Match, b: Match): boolean {
  const [x, y] = [a.layer.route, b.layer.route];
  if (!x || !y) return false;
  const verb = servingVerb(x, a.method);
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

function isMiddlewareIn({ table, rules }: Mount, handle: Handler): boolean {
  const tables = new Set([table]);
  for (const { middleware, uses } of tables) {
    if (middleware.has(handle)) return true;
    for (const mounted of rules.acrossMounts ? uses.map(routerAt) : [])
      if (mounted) tables.add(mounted.table);
  }
  return false;
}
