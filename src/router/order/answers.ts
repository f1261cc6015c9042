import { tagOf } from '../registry/methods';
import { namedMethods } from '../registry/route';
import { groupBy } from '../../pattern/group-by';
import { isListed } from './guards';
import { Match, outranks, type Mount } from './match';
import { compare } from './order';
import { isEndpoint } from './passing';
import { routesAt } from './routes-at';

// A router's own answers, OPTIONS and 405: when they come, and which methods they list.

/** The position of the match that stands for a router's own answer. */
export const ANSWER = -1;

/**
 * Puts the answers of ranked routers into the running order. In Express a router answers ahead of the
 * middleware after its mount, such as a 404 handler. So it does here, once all that was declared up
 * to its end has run, and each later route that may serve the request and is no fallback.
 */
export function withAnswers(
  declared: readonly Match[],
  ordered: readonly Match[],
): readonly Match[] {
  if (!declared.some(mayAnswer)) return ordered;
  const turns = new Map(ordered.map((match, turn) => [match, turn]));
  const endpoints = ordered.filter(
    (each) =>
      !each.isPassive && isEndpoint(each.layer, each.method) && !isListed(each, each.method),
  );
  const lastExact = turns.get(endpoints.findLast(({ layer }) => !layer.hasWildcard)!) ?? 0;
  const wild = endpoints
    .filter(({ layer }) => layer.hasWildcard)
    .sort((a, b) => compare(a, b).sign);

  // For each router, the turn by which all that was declared up to its end has run.
  const ends = new Map<Mount, number>();
  let latest = lastExact;
  for (const match of declared) {
    latest = Math.max(latest, turns.get(match)!);
    for (let at = match.inner ?? match.mount; at !== at.root; at = at.parent!) {
      // The map then lists the routers as they end, an inner one before the one around it.
      ends.delete(at);
      ends.set(at, latest);
    }
  }
  const answering = new Set(declared.filter(mayAnswer).map(({ inner, mount }) => inner ?? mount));
  const due = groupBy(
    [...ends.keys()].filter((mount) => answering.has(mount)),
    (mount) => {
      let turn = ends.get(mount)!;
      for (let i = 0; i < wild.length && !isFallback(wild[i]!, mount); i++)
        turn = Math.max(turn, turns.get(wild[i]!)!);
      return turn;
    },
  );
  return ordered.flatMap((match, turn) => [match, ...(due.get(turn) ?? []).map(answerOf)]);
}

/** Whether it leads into a ranked router that may answer, or makes its own one do so. */
function mayAnswer(match: Match): boolean {
  const { inner, mount, method } = match;
  if (method !== 'OPTIONS')
    return inner !== undefined && inner.registry.settings.methodNotAllowed !== false;
  return inner ? inner.isEntered : mount !== mount.root && methodsOffered(match).length > 0;
}

function answerOf(mount: Mount): Match {
  const { hit, method } = mount.via!;
  return Object.assign(new Match(mount, hit, method, tagOf(method), ANSWER), { isPassive: true });
}

/** A route with a wildcard that is no more specific than the mount. */
function isFallback(route: Match, { via, root }: Mount): boolean {
  return route.layer.hasWildcard && !outranks(route, via!, root);
}

/** What a route that does not serve OPTIONS adds to the answer. */
export function methodsOffered({ isPassive, layer: { route } }: Match): string[] {
  return isPassive && route ? namedMethods(route) : [];
}

/** The methods for a router's 405, by its own routes; none if it is due no 405. */
export function ownMethodsInPlaceOf(method: string, mount: Mount): string[] {
  return methodsInPlaceOf(method, routesAt(mount));
}

/** The same by the whole tree, less the fallbacks that are declared after the router. */
export function allMethodsInPlaceOf(method: string, mount: Mount): string[] {
  const own = new Set(routesAt(mount).map(({ layer }) => layer));
  const all = routesAt(mount.root);
  const end = all.findLastIndex(({ layer }) => own.has(layer));
  return methodsInPlaceOf(
    method,
    all.filter((route, i) => i <= end || !isFallback(route, mount)),
  );
}

/** Guards serve nothing of their own. */
function methodsInPlaceOf(method: string, routes: readonly Match[]): string[] {
  const methods = routes.flatMap((match) =>
    namedMethods(match.layer.route!).filter(
      (each) => !match.layer.isGuard(each) && !isListed(match, each),
    ),
  );
  return methods.includes(method) || methods.every((each) => each === 'OPTIONS') ? [] : methods;
}
