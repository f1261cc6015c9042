import type { Evaluation } from './evaluation';
import type { Plan, Step } from './step';

/** Until the walk ends, the first slot of a lookaround holds this less its position. */
const LOOKED_AT = -2;

/**
 * The offsets of the match and its captures, -1 where unset. It chooses in a RegExp's order, so the
 * captures are the same, but only among ways that lead to a match, so it never goes back.
 */
export function walk(
  { first, slots: count, looks }: Plan,
  evaluation: Evaluation,
): number[] | null {
  const { scan } = evaluation;
  const starts = evaluation.positionsOf(first.live);
  if (starts.isEmpty) return null;
  const slots: number[] = [];
  for (let slot = 0; slot < count; slot++) slots.push(-1);
  // The gates number backwards, so this falls as the walk goes on.
  let at = starts.lastUpTo(scan.top);

  for (let step = first; step.kind !== 'stop';) {
    switch (step.kind) {
      case 'fork':
        step = evaluation.positionsOf(step.next.live).has(at) ? step.next : step.other;
        continue;
      case 'take':
        at -= step.min;
        break;
      case 'count':
        at = endOfCount(step, at, evaluation);
        break;
      case 'save':
        slots[step.slot] = scan.offsetOf(scan.top - at);
        break;
      case 'look':
        slots[step.slot] = LOOKED_AT - scan.offsetOf(scan.top - at);
        break;
      case 'clear':
        for (let slot = step.slot; slot < step.endSlot; slot++) slots[slot] = -1;
    }
    step = step.next;
  }
  if (looks.size > 0) fillLooks(slots, looks, scan.path);
  return slots;
}

function endOfCount(step: Step, at: number, evaluation: Evaluation): number {
  const exits = evaluation.positionsOf(step.next.live);
  if (!step.isGreedy) return exits.lastUpTo(at - step.min);
  const floor = step.max < at ? at - step.max : 0;
  return exits.firstFrom(evaluation.positionsOf(step.mask!).lastGapUpTo(at, floor));
}

/** Only the last pass through a lookaround leaves captures, so each runs natively just once. */
function fillLooks(slots: number[], looks: Plan['looks'], path: string): void {
  for (const [slot, regexp] of looks) {
    if (slots[slot]! > LOOKED_AT) continue;
    regexp.lastIndex = LOOKED_AT - slots[slot]!;
    const offsets = offsetsOf(regexp.exec(path)!).slice(2);
    offsets.forEach((offset, i) => (slots[slot + i] = offset));
  }
}

/** Slots from the result of a RegExp with the `d` flag. */
export function offsetsOf(found: RegExpExecArray): number[] {
  return Array.from(found.indices!, (span) => span ?? [-1, -1]).flat();
}
