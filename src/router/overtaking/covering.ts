import { getOrInsert } from '../../pattern/maps';
import type { Tree } from '../../pattern/tree/nodes';
import { findExample, isExact } from '../examples/examples';
import { languageOf } from '../examples/language';
import { samplePaths } from '../examples/samples';
import { patternsAbove, type Match } from '../order/match';
import type { Layer } from '../registry/layer';
import { servingVerb } from '../registry/route';
import type { Pattern } from '../table/pattern';

/**
 * Caches `takesEveryPath` for each pair of routes and their mounts, since dispatch asks on every
 * request that matches both routes.
 */
const verdicts = new WeakMap<Layer, WeakMap<Layer, Map<string, boolean>>>();

/** Whether `route` matches every request that `later` matches with this method. False if that cannot be shown. */
export function takesEveryRequest(route: Match, later: Match): boolean {
  if (!route.layer.route || !later.layer.route) return false;
  const verb = servingVerb(later.layer.route, later.method);
  // `later` keeps some requests if it is an `all` route, which has other methods too, or if it is a
  // GET route and `route` serves only HEAD.
  if (!later.layer.route.methods[verb] || !route.layer.serves(verb.toUpperCase())) return false;

  const [above, aboveLater] = route.mount === later.mount ? [[], []] : ownMounts(route, later);
  const key = `${above.map(keyOf)} ${aboveLater.map(keyOf)}`;
  const byLater = getOrInsert(verdicts, route.layer, () => new WeakMap());
  const byMounts = getOrInsert(byLater, later.layer, () => new Map());
  return getOrInsert(byMounts, key, () =>
    takesEveryPath(route.layer, above, later.layer, aboveLater),
  );
}

function takesEveryPath(
  route: Layer,
  above: readonly Pattern[],
  later: Layer,
  aboveLater: readonly Pattern[],
): boolean {
  // A sample rules most pairs out, for much less than a search costs.
  const isTaken = (path: string): boolean => route.patterns.some((each) => each.exec(path));
  if (above.length + aboveLater.length === 0 && !samplePaths(later).some(isTaken)) return false;
  const taken = languagesOf(route, above, 'narrow').filter(
    (tree): tree is Tree => tree !== undefined && isExact(tree),
  );
  return (
    taken.length > 0 &&
    languagesOf(later, aboveLater, 'wide').every(
      (tree) => tree !== undefined && findExample([tree], taken) === 'none',
    )
  );
}

function languagesOf(
  { patterns }: Layer,
  mounts: readonly Pattern[],
  errs: 'wide' | 'narrow',
): (Tree | undefined)[] {
  return patterns.flatMap((each) => each.forms.map((form) => languageOf(mounts, each, form, errs)));
}

/** The mount patterns above each of two matches, without the outer mounts that the two have in common. */
function ownMounts(a: Match, b: Match): [Pattern[], Pattern[]] {
  const [aboveA, aboveB] = [patternsAbove(a), patternsAbove(b)];
  const shared = sharedDepth(aboveA, aboveB);
  return [aboveA.slice(shared), aboveB.slice(shared)];
}

/** How many leading mounts of the two lists are written alike. */
export function sharedDepth(a: readonly Pattern[], b: readonly Pattern[]): number {
  const differing = a.findIndex((pattern, i) => !b[i] || keyOf(pattern) !== keyOf(b[i]));
  return differing < 0 ? a.length : differing;
}

function keyOf({ source, options }: Pattern): string {
  return `${options.sensitive} ${String(source)}`;
}
