import { mayPassOn } from '../router/order/passing';
import type { Match } from '../router/order/match';
import { compareRanks } from '../pattern/rank/rank';
import { pathOfExample } from '../router/examples/examples';
import type { MountedPattern, JoinedForm } from './outline';
import { blended, searchSharedPath, sharedMethods, withEarlierRoutes } from './pairs';
import { MAX_SEARCHES, ownMethods, type Survey } from './survey';
import { arityOf } from '../router/registry/route';

/** A request that matches both a route and a later layer that is at least as specific. */
export interface Contest {
  readonly method: string;
  readonly path: string;
  readonly matches: readonly Match[];
}

/** A contest for each such pair of layers for which a path can be found. No request is yielded twice. */
export function* contests(survey: Survey): Generator<Contest> {
  const seen = new Set<string>();
  const searches = new Map<string, number>();
  for (const [y, earlierRoutes] of withEarlierRoutes(survey.declared, firstTwoCopies())) {
    const later = y.declared;
    if (!later.isPlain && survey.cutShort.has(later)) continue;
    for (const x of earlierRoutes()) {
      const earlier = x.declared;
      if (earlier.layer === later.layer || !isOfInterest(survey, x, y)) continue;
      const methods = sharedMethods(earlier.layer, later.layer);
      const pair = `${earlier.position} ${later.position}`;
      const count = searches.get(pair) ?? 0;
      if (methods.length === 0 || count >= MAX_SEARCHES) continue;
      if (!(earlier.isPlain && later.isPlain) && !survey.maySearchFor(later)) continue;
      searches.set(pair, count + 1);
      const path = sharedPath(x, y, (guess) => {
        const matches = survey.run(methods[0]!, guess);
        return Boolean(earlier.matchIn(matches) && later.matchIn(matches));
      });
      for (const method of path === undefined ? [] : methods) {
        if (seen.has(`${method} ${path}`)) continue;
        seen.add(`${method} ${path}`);
        yield { method, path: path!, matches: survey.run(method, path!) };
      }
    }
  }
}

/** Accepts only the first two copies of a route, since a third copy gives no new request to try. */
function firstTwoCopies(): (route: MountedPattern) => boolean {
  const copies = new Map<string, number>();
  return ({ joined, layer: { route } }) => {
    const key = `${joined} ${Object.keys(route!.methods)} ${route!.stack.slice(-1).map(arityOf)}`;
    return copies.set(key, (copies.get(key) ?? 0) + 1).get(key)! <= 2;
  };
}

/**
 * Whether a pair can give a finding. Among layers that are ranked together, the more specific is
 * expected to win, so such a pair matters only if the loser may be a guard.
 */
function isOfInterest(survey: Survey, x: JoinedForm, y: JoinedForm): boolean {
  const sign = compareRanks(x.rank, y.rank)?.sign ?? 0;
  if (sign <= 0) return sign === 0;
  const { branch, layer } = x.declared;
  if (survey.canSwitch || branch.root !== y.declared.branch.root) return true;
  return (
    Boolean(layer.route!.methods._all) ||
    ownMethods(layer).some((method) => mayPassOn(layer, method)) ||
    layer.route!.stack.some((handler) => arityOf(handler) === 0)
  );
}

function sharedPath(
  x: JoinedForm,
  y: JoinedForm,
  isShared: (path: string) => boolean,
): string | undefined {
  const found =
    x.declared.isPlain && y.declared.isPlain ? undefined : pathOfExample(searchSharedPath([x, y]));
  return [found ?? [], blended(x, y), blended(y, x)].flat().find(isShared);
}
