import { Step, hopsTo } from '../order/step';
import { byRank, compareRanks } from '../rank/rank';
import type { Declared } from './outline';
import type { Survey } from './survey';

/**
 * Whether `by` goes before `own`, whose patterns are `members`, wherever both match.
 * A guard may move ahead because of a third layer.
 */
export function isAlwaysAhead(
  by: Step,
  own: Step,
  members: readonly Declared[],
  survey: Survey,
): boolean {
  const [owns, bys] = [wayTo(own), wayTo(by)];
  const mine = owns.find((step) => bys.some(({ place }) => place.root === step.place.root))!;
  const theirs = bys.find(({ place }) => place.root === mine.place.root)!;
  if (mine.place.rules.order === 'registration') return true;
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
        layer.serves(own.place.method) &&
        byRank(rank, theirs.fullRank) < 0,
    );
}

/** The step itself, and then each mount above it that is ranked as one guard. */
function wayTo(step: Step): Step[] {
  const { parent, mount } = step.place.root;
  return [step, ...(parent ? wayTo(new Step(parent, mount!, 0, undefined)) : [])];
}

function isDeclaredBefore(a: Step, b: Step): boolean {
  const indexesOf = (step: Step): number[] => hopsTo(step).map(({ hit }) => hit.index);
  const [x, y] = [indexesOf(a), indexesOf(b)];
  const differing = x.findIndex((index, i) => index !== y[i]);
  return x[differing]! < y[differing]!;
}
