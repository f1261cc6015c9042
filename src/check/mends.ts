import { chainTo, outranks, type Match } from '../router/order/match';
import { takesEveryRequest } from '../router/overtaking/covering';
import { describe } from '../router/overtaking/describe';
import { holdsRoutes } from '../router/registry/mounts';
import type { Site } from '../router/registry/sites';

// What to do about a route that does not get its requests.

/**
 * Where the ways to two matches part: in the innermost router that holds both, each match itself or
 * the mount that leads to it.
 */
function partingOf(a: Match, b: Match): [Match, Match] {
  const [toA, toB] = [chainTo(a), chainTo(b)];
  const last = Math.min(toA.length, toB.length) - 1;
  const at = toA.findIndex(({ layer }, i) => i === last || layer !== toB[i]!.layer);
  return [toA[at]!, toB[at]!];
}

function isDeclaredBefore(a: Match, b: Match): boolean {
  const [x, y] = partingOf(a, b);
  return x.hit.index < y.hit.index;
}

/** The mend for a route that never runs, since `takers` get all its requests. */
export function mendForDead(
  dead: Match,
  takers: readonly Match[],
  matches: readonly Match[],
): string {
  const winsByRank = (taker: Match): boolean =>
    taker.mount.root === dead.mount.root &&
    taker.mount.rules.order === 'specificity' &&
    !taker.isGuard &&
    outranks(taker, dead);
  // Moving a copy of a route to the front would only leave the other copy dead.
  const canMove = takers.every(
    (taker) =>
      isDeclaredBefore(taker, dead) && !winsByRank(taker) && !takesEveryRequest(dead, taker),
  );
  if (!canMove) return 'remove it, or give it a pattern of its own';
  const first = takers.reduce((a, b) => (isDeclaredBefore(b, a) ? b : a));
  return declareFirst(dead, first, matches);
}

/** Says which declaration to move, so that `dead` gets its requests before `taker` does. */
export function declareFirst(dead: Match, taker: Match, matches: readonly Match[]): string {
  const [late, early] = partingOf(dead, taker);
  const [lateName, earlyName] = placesOf(late, early);
  const mend = `declare ${lateName} before ${earlyName}`;
  // Moving the dead route up would take it past any middleware between the two, which may be its login check.
  const hasMiddlewareBetween = matches.some(
    ({ mount, hit, layer, method }) =>
      mount === late.mount &&
      hit.index > early.hit.index &&
      hit.index < late.hit.index &&
      layer.isGuard(method) &&
      !holdsRoutes(layer),
  );
  return hasMiddlewareBetween
    ? `${mend}, and keep it behind the middleware that stands between them`
    : mend;
}

/** Names two declarations by the user's lines, else by the lines in a dependency, else by their patterns. */
function placesOf(a: Match, b: Match): [string, string] {
  const [siteA, siteB] = [a.layer.site?.(), b.layer.site?.()];
  const choices: (Site | undefined)[][] = [
    [siteA, siteB],
    [siteA?.dependency, siteB?.dependency],
  ];
  for (const [x, y] of choices) {
    if (x?.file === undefined || y?.file === undefined) continue;
    if (x.file !== y.file) return [`${x.file}:${x.line}`, `${y.file}:${y.line}`];
    if (x.line !== y.line) return [`line ${x.line}`, `line ${y.line} of ${x.file}`];
  }
  return [describe(a), describe(b)];
}
