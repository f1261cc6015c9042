import { byRank, compareRanks } from '../pattern/rank/rank';
import type { Tree } from '../pattern/tree/nodes';
import { isExact } from '../router/examples/examples';
import { languageOf, roughLanguageOf } from '../router/examples/language';
import { chainTo, patternsAbove, rankFrom, type Match } from '../router/order/match';
import { overtakes } from '../router/overtaking/overtaken';
import type { Branch, MountedPattern, JoinedForm } from './outline';
import { blended, searchSharedPath, sharedMethods, withEarlierRoutes } from './pairs';
import { MAX_SEARCHES, type Survey } from './survey';

/** A route, and a later layer that may outrank it on a request that both match. */
export interface Pair {
  readonly route: JoinedForm;
  readonly later: JoinedForm;
  readonly method: string;
  /** Whether specificity ranks the two today, and not only after a switch. */
  readonly isRankedToday: boolean;
}

/** A request on which `later` runs before `route`. `matches` is its running order. */
export interface Change {
  readonly route: Match;
  readonly later: Match;
  readonly path: string;
  readonly matches: readonly Match[];
}

/**
 * What a pair comes to: a change of order, 'guard' if its route proves to be a guard, 'none' if the
 * order never changes, or 'unknown' if `check` cannot tell.
 */
type Verdict = Change | 'guard' | 'none' | 'unknown';

/** Every pair that may change the order in an adopted app today, or in any router after a switch. */
export function* overtakingPairs(survey: Survey): Generator<Pair> {
  const mayChange = (route: MountedPattern): boolean => survey.canSwitch || isAdopted(route);
  for (const [later, earlierRoutes] of withEarlierRoutes(survey.declared, mayChange)) {
    const { branch, layer, below } = later.declared;
    for (const route of earlierRoutes()) {
      const earlier = route.declared;
      const isRankedToday =
        earlier.branch.root === branch.root && branch.rules.order === 'specificity';
      if (isRankedToday && !isAdopted(earlier)) continue;
      const rootOf = (each: Branch): Branch => (isRankedToday ? each : each.afterSwitch).root;
      // Skip layers that are not ranked together. Skip the mount of a ranked router too: that
      // router's own layers are paired instead.
      if (rootOf(earlier.branch) !== rootOf(branch) || (below && rootOf(below) !== below)) continue;
      if (!mayOutrank(later, route)) continue;
      for (const method of sharedMethods(earlier.layer, layer))
        if (!earlier.layer.isGuard(method)) yield { route, later, method, isRankedToday };
    }
  }
}

export function isAdopted({ branch }: MountedPattern): boolean {
  const branches = [branch, ...branch.mounts.map((mount) => mount.branch)];
  return branches.some(({ registry }) => registry.settings.isAdopted);
}

/**
 * Below a mount that is not plain, any pair may qualify: a wildcard in the mount makes the joined
 * ranks differ from the ranks within the router.
 */
function mayOutrank(later: JoinedForm, route: JoinedForm): boolean {
  return (
    (compareRanks(later.rank, route.rank)?.sign ?? 0) <= 0 ||
    route.declared.branch.mounts.some(({ layer }) => layer.patterns.some(({ plain }) => !plain))
  );
}

/**
 * Looks for a request on which the pair changes the order. A path that is tried may match through
 * another form of either pattern than the form in the pair. That other form is the "obstacle", and
 * the search goes on outside its paths.
 */
export function findChange(pair: Pair, survey: Survey): Verdict {
  const { route, later } = pair;
  const excluded: Tree[] = [];
  let outcome = tryPath(pair, blended(route, later), survey);
  while (typeof outcome !== 'string' && 'obstacle' in outcome) {
    if (excluded.length === MAX_SEARCHES || !survey.maySearchFor(later.declared)) return 'unknown';
    const example = searchSharedPath([route, later], excluded);
    if (typeof example === 'string') return example;
    outcome = tryPath(pair, example.path, survey);
    if (typeof outcome === 'string' || !('obstacle' in outcome)) break;
    const paths = outcome.obstacle && exactLanguageOf(outcome.obstacle, route.declared);
    if (!paths) return 'unknown';
    excluded.push(paths);
  }
  return outcome;
}

/**
 * Tries one request on a pair. Gives an `obstacle` in place of a verdict if the request does not
 * match both layers through the pair's own forms.
 */
export function tryPath(
  { route, later, method, isRankedToday }: Pair,
  path: string,
  survey: Survey,
): Verdict | { readonly obstacle: Match | undefined } {
  const matches = isRankedToday ? survey.run(method, path) : survey.runSwitched(method, path);
  const joinedForms = [route, later];
  const found = joinedForms.map(({ declared }) => declared.matchIn(matches));
  const [first, second] = found;
  if (first?.isGuard) return 'guard';
  if (first && second && overtakes(second, first))
    return { route: first, later: second, path, matches };

  for (const [i, match] of found.entries()) {
    const { declared, form, rank } = joinedForms[i]!;
    // Another member of a mount's array may have taken the path.
    if (!match) return { obstacle: matches.find((each) => hasSameLayers(each, declared)) };
    if (match.hit.form !== form) return { obstacle: match };
    const hasFixedRank = declared.branch.mounts.every(
      (mount) =>
        mount.pattern.plain ||
        joinedForms.every((each) => each.declared.branch.mounts.includes(mount)),
    );
    if (!hasFixedRank && byRank(rankFrom(undefined, match), rank) !== 0)
      return { obstacle: undefined };
  }
  return 'none';
}

function hasSameLayers(match: Match, declared: MountedPattern): boolean {
  const layers = [...declared.branch.mounts, declared];
  return (
    match.layer === declared.layer &&
    chainTo(match).every(({ layer }, i) => layer === layers[i]?.layer)
  );
}

/**
 * The paths that lead to a match, if they are known exactly. A mount that is not plain is allowed
 * if `route` is below it too, since it then takes the same prefix off both.
 */
function exactLanguageOf(match: Match, route: MountedPattern): Tree | undefined {
  const mounts = patternsAbove(match);
  const { owner, member, form } = match.hit;
  const pattern = owner.patterns[member]!;
  const isShared = mounts.every(
    (mount, i) => mount.plain || mount === route.branch.mounts[i]?.pattern,
  );
  const isPlain = mounts.every(({ plain }) => plain) && (pattern.plain || pattern.options.end);
  const tree = isPlain
    ? languageOf(mounts, pattern, form, 'narrow')
    : isShared
      ? roughLanguageOf(mounts, pattern, form)
      : undefined;
  return tree && isExact(tree) ? tree : undefined;
}
