import { rankFrom, type Match } from '../router/order/match';
import { ruleAhead } from '../router/order/order';
import { byRank } from '../pattern/rank/rank';
import type { MountedPattern } from './outline';
import type { Survey } from './survey';

/**
 * Whether `by` runs before `own` on every request that both match, and not only on this one. `members`
 * are the patterns of `own`. The exception to look for is a third layer that takes `own` along as a guard.
 */
export function isAlwaysAhead(
  by: Match,
  own: Match,
  members: readonly MountedPattern[],
  survey: Survey,
): boolean {
  const [owns, bys] = [withOuterMounts(own), withOuterMounts(by)];
  const mine = owns.find((match) => bys.some(({ mount }) => mount.root === match.mount.root))!;
  const theirs = bys.find(({ mount }) => mount.root === mine.mount.root)!;
  if (mine.mount.rules.order === 'registration') return true;
  const rule = ruleAhead(theirs, mine);
  if (rule === undefined) return false;
  if (rule === 'guard-first' || !mine.isGuard) return true;
  const last = members.at(-1)!;
  const mountOfMine = last.branch.mounts.find(({ layer }) => layer === mine.layer);
  return !members
    .flatMap((member) => survey.neighboursOf(member))
    .some(
      ({ declared: { position, branch, layer }, rank }) =>
        position > last.position &&
        !(mountOfMine && branch.mounts.includes(mountOfMine)) &&
        layer.serves(own.method) &&
        byRank(rank, rankFrom(undefined, theirs)) < 0,
    );
}

/** The match itself, and then each mount above it that is ranked as one guard. */
function withOuterMounts(match: Match): Match[] {
  const { via } = match.mount.root;
  return [match, ...(via ? withOuterMounts(via) : [])];
}
