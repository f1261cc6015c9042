import { tagOf } from '../registry/methods';
import { namedMethods } from '../registry/route';
import { groupBy } from '../../pattern/maps';
import { isListed } from './guards';
import { Match, outranks, type Mount } from './match';
import { compare } from './order';
import { isEndpoint } from './passing';
import { routesAt } from './routes-at';

// A router's own answers, OPTIONS and 405: when they come, and which methods they list.

/** The position of the match that stands for a router's own answer. */
export const ANSWER = -1;

/**
 * Puts the answers of ranked routers into the running order. In Express a router answers before the
 * middleware that follows its mount, such as a 404 handler. A ranked router does so too, but first
 * waits for every layer declared up to its own last layer, and for each later route that is not a
 * fallback (see `isFallback`).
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

  // A turn is an index into `ordered`. For each router, this holds the turn by which its own layers
  // and all those declared before them have run.
  const ends = new Map<Mount, number>();
  let latest = lastExact;
  for (const match of declared) {
    latest = Math.max(latest, turns.get(match)!);
    for (let at = match.inner ?? match.mount; at !== at.root; at = at.parent!) {
      // Deleting first keeps the map in the order in which the routers end, inner before outer.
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

/** Whether a match leads into a ranked router that may answer, or gives its own router methods for OPTIONS. */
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

/** A fallback is a route with a wildcard that is no more specific than the mount, as `/*` is to `/api`. */
function isFallback(route: Match, { via, root }: Mount): boolean {
  return route.layer.hasWildcard && !outranks(route, via!, root);
}

/** The methods that a route adds to the answer to OPTIONS, if it does not serve OPTIONS itself. */
export function methodsOffered({ isPassive, layer: { route } }: Match): string[] {
  return isPassive && route ? namedMethods(route) : [];
}

/** The methods that a router's 405 would list, judged by its own routes. Empty if no 405 is due. */
export function ownMethodsInPlaceOf(method: string, mount: Mount): string[] {
  return methodsInPlaceOf(method, routesAt(mount));
}

/**
 * The methods that a ranked router's 405 would list, judged by the routes of all the routers ranked
 * with it. Fallbacks declared after the router do not count.
 */
export function allMethodsInPlaceOf(method: string, mount: Mount): string[] {
  const own = new Set(routesAt(mount).map(({ layer }) => layer));
  const all = routesAt(mount.root);
  const end = all.findLastIndex(({ layer }) => own.has(layer));
  return methodsInPlaceOf(
    method,
    all.filter((route, i) => i <= end || !isFallback(route, mount)),
  );
}

/** A method for which a route is only a guard is not listed. */
function methodsInPlaceOf(method: string, routes: readonly Match[]): string[] {
  const methods = routes.flatMap((match) =>
    namedMethods(match.layer.route!).filter(
      (each) => !match.layer.isGuard(each) && !isListed(match, each),
    ),
  );
  return methods.includes(method) || methods.every((each) => each === 'OPTIONS') ? [] : methods;
}
