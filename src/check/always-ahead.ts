import { rankFrom, type Match } from '../router/order/match';
import { bySpecificity, type Contender, ruleAhead } from '../router/order/order';
import type { MountedPattern } from './outline';
import type { Survey } from './survey';

/**
 * Whether `by` runs before `own` on every request that both match, and not only on the sample.
 * `members` are the patterns of `own`. The order can differ if `own` is a guard, since a third,
 * more specific layer may then pull `own` forward.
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
  const later = members
    .flatMap((member) => survey.neighboursOf(member))
    .filter(
      ({ declared: { position, branch, layer } }) =>
        position > last.position &&
        !(mountOfMine && branch.mounts.includes(mountOfMine)) &&
        layer.serves(own.method),
    );
  const [first, second] = [contenderOf(theirs), contenderOf(mine)];
  return later.every(({ rank, declared: { layer } }) => {
    const third = {
      rank,
      position: Infinity,
      isGuard: layer.isGuard(own.method),
      standsIn: layer.standsIn(own.method),
      isPassive: false,
    };
    const ordered = bySpecificity([first, second, third]);
    return ordered.indexOf(first) < ordered.indexOf(second);
  });
}

/** The survey ranks its layers as seen from the outermost router, so a match must be ranked from there too. */
function contenderOf(match: Match): Contender {
  const { position, isGuard, standsIn, isPassive } = match;
  return { position, isGuard, standsIn, isPassive, rank: rankFrom(undefined, match) };
}

/** The match itself, and then each `use` layer above it that mounts a router which is not ranked. */
function withOuterMounts(match: Match): Match[] {
  const { via } = match.mount.root;
  return [match, ...(via ? withOuterMounts(via) : [])];
}
