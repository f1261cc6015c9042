import { unwrapped, type Handler } from '../registry/handler';
import { holdsRoutes } from '../registry/mounts';
import { handlersFor, servingVerb } from '../registry/route';
import { sourceOf } from '../order/handler-source';
import { chainTo, type Match, type Mount } from '../order/match';
import { hasSkippingCallback, mayPassOn } from '../order/passing';

// The one definition of "overtaken", and of when that is harmless: the rule in docs/ranking.md.

/** A route that runs after something that was declared later. */
export interface Overtaking {
  readonly route: Match;
  /** The last declared of what runs before it. That was not merely taken along as a guard. */
  readonly latest: Match;
  /** Each function that the route runs before its last handler, with a layer that gets the request without it. */
  readonly skips: ReadonlyMap<Handler, Match>;
  readonly isHarmless: boolean;
}

/** `ordered` is in running order. Only the routes that are wanted are judged. */
export function overtakings(
  ordered: readonly Match[],
  isWanted: (route: Match) => boolean,
): Overtaking[] {
  const found: Overtaking[] = [];
  const aheadIn = new Map<Mount, Ahead>();
  for (const route of ordered) {
    if (route.isPassive) continue;
    const { root } = route.mount;
    if (!aheadIn.has(root)) aheadIn.set(root, new Ahead(route));
    const ahead = aheadIn.get(root)!;
    const { latest } = ahead;
    if (!route.isGuard && latest.position > route.position && isWanted(route)) {
      const skips = new Map<Handler, Match>();
      for (const check of checksOf(route)) {
        const without = runs(latest, check) ? ahead.latestWithout(check) : latest;
        if (without && without.position > route.position) skips.set(check, without);
      }
      found.push({
        route,
        latest,
        skips,
        isHarmless: !mayPass(route) && isRoute(latest) && skips.size === 0,
      });
    }
    ahead.add(route);
  }
  return found;
}

/** What has run so far. A long path can match a whole table, which must not then be compared pair by pair. */
class Ahead {
  private readonly matches: Match[] = [];
  private readonly searches = new Map<Handler, { count: number; found?: Match }>();

  constructor(public latest: Match) {}

  add(match: Match): void {
    if (match.position > this.latest.position) this.latest = match;
    this.matches.push(match);
  }

  latestWithout(check: Handler): Match | undefined {
    const search = this.searches.get(check) ?? { count: 0 };
    this.searches.set(check, search);
    for (const match of this.matches.slice(search.count))
      if (
        match.position > (search.found?.position ?? -1) &&
        mayAnswer(match) &&
        !runs(match, check)
      )
        search.found = match;
    search.count = this.matches.length;
    return search.found;
  }
}

export function mayPass(route: Match): boolean {
  return mayPassOn(route.layer, route.method) || hasSkippingCallback(route);
}

/** An `all` route with a wildcard is middleware in all but name. */
export function isRoute({ layer, method }: Pick<Match, 'layer' | 'method'>): boolean {
  const { route } = layer;
  return (
    route !== undefined &&
    (Boolean(route.methods[servingVerb(route, method)]) || !layer.hasWildcard)
  );
}

/** A guard that is taken along is trusted to be a check, unless it is a route by declaration, holds routes, or cannot pass. */
export function mayAnswer({ layer, method }: Pick<Match, 'layer' | 'method'>): boolean {
  return !layer.isGuard(method) || holdsRoutes(layer) || !mayPassOn(layer, method);
}

function checksOf(route: Match): Handler[] {
  return [...callbacksOf(route), ...requestHandlersOf(route).slice(0, -1)];
}

function runs(route: Match, check: Handler): boolean {
  if (!isRoute(route)) return false;
  const handlers = requestHandlersOf(route);
  const at = handlers.indexOf(check);
  if (at < 0) return callbacksOf(route).includes(check);
  return handlers.slice(0, at).every((handle) => sourceOf(handle).mayCallNext);
}

export function requestHandlersOf({ layer, method }: Pick<Match, 'layer' | 'method'>): Handler[] {
  return handlersFor(layer.route!, method).flatMap(({ handle }) =>
    handle.length < 4 ? unwrapped(handle) : [],
  );
}

/** Those of the parameters that have a value in this request. */
function callbacksOf({ hit: { pattern, match }, mount: { registry } }: Match): Handler[] {
  if (!registry.hasParamCallbacks) return [];
  const { captures } = match ? (pattern.whole ?? pattern).matcher : { captures: undefined };
  const names = captures?.flatMap(({ name }, i) =>
    match![i + 1] === undefined ? [] : (name ?? []),
  );
  return (names ?? pattern.names).flatMap((name) => registry.paramCallbacks[name] ?? []);
}

/** In an adopted app every change in doubt is told of. Elsewhere, only that of a route that looks like a guard. */
export function isInAdoptedApp(match: Match): boolean {
  return chainTo(match).some(({ mount }) => mount.registry.settings.isAdopted);
}
