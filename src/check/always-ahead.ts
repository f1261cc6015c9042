import { rankFrom, type Match } from '../router/order/match';
import { byRank, compareRanks } from '../pattern/rank/rank';
import { isDeclaredBefore } from './mends';
import type { Declared } from './outline';
import type { Survey } from './survey';

/**
 * Whether `by` runs before `own` on every request that both match, and not only on this one. `members`
 * are the patterns of `own`. The exception to look for is a third layer that takes `own` along as a guard.
 */
export function isAlwaysAhead(
  by: Match,
  own: Match,
  members: readonly Declared[],
  survey: Survey,
): boolean {
  const [owns, bys] = [withOuterMounts(own), withOuterMounts(by)];
  const mine = owns.find((match) => bys.some(({ mount }) => mount.root === match.mount.root))!;
  const theirs = bys.find(({ mount }) => mount.root === mine.mount.root)!;
  if (mine.mount.rules.order === 'registration') return true;
  const isEarlier = isDeclaredBefore(theirs, mine);
  if (isEarlier && theirs.isGuard) return true;
  const sign = compareRanks(theirs.rank, mine.rank)?.sign ?? (theirs.isGuard ? 1 : 0);
  if (sign > 0) return false;
  if (!mine.isGuard) return true;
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
