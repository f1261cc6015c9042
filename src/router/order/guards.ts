import type { GuardList } from '../registry/guard-list';
import type { Handler } from '../registry/handler';
import { mountPathsOf } from '../registry/listed-routes';
import { mayBeMiddleware } from '../registry/middleware';
import { routerAt } from '../registry/mounts';
import { lastHandlerFor, servingVerb, type Route } from '../registry/route';
import { groupBy, oncePer } from '../../pattern/maps';
import { sourceOf } from './handler-source';
import { chainTo, mountsAround, type Match, type Mount } from './match';

// A route can be a guard without being declared as one: `guards` lists it, or it looks like a guard by
// one of the three signs in docs/ranking.md.

/** Where a sign may come from: any router that is ranked with the route, or only its own. */
type Reach = 'ranked routers' | 'own router';

/** Marks the listed routes, and those that look like guards. `declared` is in the order of declaration. */
export function markGuards(declared: readonly Match[]): readonly Match[] {
  for (const match of declared) {
    if ((match.isGuard ||= isListed(match, match.method))) continue;
    const { rules, registry } = match.mount;
    match.looksLikeGuard = showsSign(match, declared, 'ranked routers');
    match.isGuard = match.looksLikeGuard && rules.inferGuards;
    // `check` cannot know which routers will be ranked together after a switch: `adopt` leaves stock
    // routers alone, and a wrapper hides the routers above it. So it trusts no sign from another router.
    if (rules.areImposed && registry.settings.order === 'registration')
      match.isGuard &&= showsSign(match, declared, 'own router');
  }
  return declared;
}

/**
 * Whether the match's router, or a router above it, has the option `guards`. We take that to mean
 * that someone has reviewed what `check` reports.
 */
export function isReviewed(match: Match): boolean {
  return mountsAround(match).some(({ registry }) => registry.settings.guards.length > 0);
}

/**
 * Whether the `guards` option of a router that the request came through lists the route. A listed
 * route is a guard however the request reached it: under any mount, or through a wrapper function.
 */
export function isListed(route: Match, method: string): boolean {
  const { layer, mount } = route;
  // A wrapper hides the mounts above it, so the patterns of a list can begin anew below each wrapper.
  for (let at: Match | undefined = route; at;) {
    const chain = chainTo(at);
    const asked: GuardList[] = [];
    for (const { registry } of chain.map((each) => each.mount)) {
      for (const list of registry.settings.guards) {
        if (asked.includes(list)) continue;
        asked.push(list);
        const paths = mountPathsOf(mount.registry, list, registry);
        if (paths.some((path) => list.has(layer, path, method))) return true;
      }
    }
    at = chain[0]!.mount.via;
  }
  return false;
}

function showsSign(match: Match, declared: readonly Match[], reach: Reach): boolean {
  const { layer, method } = match;
  const isBroad =
    // The wildcard may be in a mount.
    (reach === 'ranked routers' && match.rank.tail !== undefined) ||
    layer.hasWildcard ||
    layer.patterns.some(({ source }) => typeof source !== 'string');
  return (isBroad && looksPassing(layer.route!, method)) || isKnownToPass(match, declared, reach);
}

/** Whether a route has `all` handlers, or a last handler that takes next. */
export function looksPassing(route: Route, method: string): boolean {
  const last = lastHandlerFor(route, method);
  return Boolean(route.methods._all) || (last !== undefined && sourceOf(last).takesNext);
}

/**
 * Whether the application counts on this route to call `next`: a later route has the same method
 * and pattern, or the route's last handler is middleware elsewhere.
 */
export function isKnownToPass(
  match: Match,
  declared: readonly Match[],
  reach: Reach = 'ranked routers',
): boolean {
  const last = lastHandlerFor(match.layer.route!, match.method);
  if (last === undefined || !sourceOf(last).takesNext) return false;
  const isLaterCopy = (other: Match | undefined): boolean =>
    other !== undefined &&
    other.position > match.position &&
    (reach === 'ranked routers' || other.mount === match.mount) &&
    haveSameRoute(match, other);
  if (possibleCopies(match, declared).findLast(isLaterCopy)) return true;
  if (!mayBeMiddleware(last)) return false;
  const { table, root } = match.mount;
  return reach === 'own router' ? table.middleware.has(last) : isMiddlewareIn(root, last);
}

const FEW_MATCHES = 8;
const byPattern = oncePer((matches: readonly Match[]) =>
  groupBy(matches, ({ pattern }) => withoutNames(pattern)),
);

/** A long path can match a whole table, so many matches are grouped by pattern and not compared in pairs. */
function possibleCopies(match: Match, declared: readonly Match[]): readonly Match[] {
  if (declared.length <= FEW_MATCHES) return declared;
  return byPattern(declared).get(withoutNames(match.pattern)) ?? [];
}

/** Whether two routes have the same method and the same pattern, apart from parameter names. */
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
