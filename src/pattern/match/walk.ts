import type { Gate } from './circuit';
import type { Evaluation } from './evaluation';

export type StateKind =
  /** Takes `min` characters. */
  | 'take'
  /** Takes from `min` to `max` characters that are in `mask`. */
  | 'count'
  /** Goes on at `next` if a match lies that way, and otherwise at `other`. */
  | 'fork'
  /** Stores the position in `slot`. */
  | 'save'
  /**
   * Unsets the slots from `slot` up to `endSlot`, since each repetition starts without captures.
   */
  | 'clear'
  /** Passes a lookaround whose captures begin at `slot`. */
  | 'look'
  | 'stop';

/** A point in a pattern, at which `walk` does one step. */
export class State {
  next: State;
  other: State = this;
  min = 0;
  max = 0;
  isGreedy = true;
  mask: Gate | undefined = undefined;
  slot = 0;
  endSlot = 0;

  constructor(
    readonly kind: StateKind,
    /** The positions from which the rest of the pattern matches. */
    readonly live: Gate,
    next?: State,
  ) {
    this.next = next ?? this;
  }
}

/** A pattern as states, with the gates that steer them. */
export interface PatternPlan {
  readonly first: State;
  /** The number of offsets to note: a start and an end for the match and for each capture. */
  readonly slots: number;
  /** Sticky RegExps for the lookarounds that capture, by their first slot. */
  readonly looks: ReadonlyMap<number, RegExp>;
}

/**
 * During the walk, a lookaround's first slot holds `LOOKED_AT` minus the offset at which it ran.
 */
const LOOKED_AT = -2;

/**
 * Gives the offsets of the match and its captures, or -1 for an unset capture. The walk prefers
 * what a RegExp prefers, so the captures are the same. It only enters states from which a match is
 * known to follow, so it never backtracks.
 */
export function walk(
  { first, slots: count, looks }: PatternPlan,
  evaluation: Evaluation,
): number[] | null {
  const { scan } = evaluation;
  const starts = evaluation.positionsOf(first.live);
  if (starts.isEmpty) return null;
  const slots: number[] = [];
  for (let slot = 0; slot < count; slot++) slots.push(-1);
  // The gates number positions backwards, so `at` falls as the walk goes along the path.
  let at = starts.lastUpTo(scan.top);

  for (let state = first; state.kind !== 'stop';) {
    switch (state.kind) {
      case 'fork':
        state = evaluation.positionsOf(state.next.live).has(at) ? state.next : state.other;
        continue;
      case 'take':
        at -= state.min;
        break;
      case 'count':
        at = endOfCount(state, at, evaluation);
        break;
      case 'save':
        slots[state.slot] = scan.offsetOf(scan.top - at);
        break;
      case 'look':
        slots[state.slot] = LOOKED_AT - scan.offsetOf(scan.top - at);
        break;
      case 'clear':
        for (let slot = state.slot; slot < state.endSlot; slot++) slots[slot] = -1;
    }
    state = state.next;
  }
  if (looks.size > 0) fillLooks(slots, looks, scan.path);
  return slots;
}

function endOfCount(state: State, at: number, evaluation: Evaluation): number {
  const exits = evaluation.positionsOf(state.next.live);
  if (!state.isGreedy) return exits.lastUpTo(at - state.min);
  const floor = state.max < at ? at - state.max : 0;
  return exits.firstFrom(evaluation.positionsOf(state.mask!).lastGapUpTo(at, floor));
}

/** Only the last pass through a lookaround leaves captures, so each is run natively just once. */
function fillLooks(slots: number[], looks: PatternPlan['looks'], path: string): void {
  for (const [slot, regexp] of looks) {
    if (slots[slot]! > LOOKED_AT) continue;
    regexp.lastIndex = LOOKED_AT - slots[slot]!;
    const offsets = offsetsOf(regexp.exec(path)!).slice(2);
    offsets.forEach((offset, i) => (slots[slot + i] = offset));
  }
}

/** Lists the offsets in the result of a RegExp that has the `d` flag. */
export function offsetsOf(found: RegExpExecArray): number[] {
  return Array.from(found.indices!, (span) => span ?? [-1, -1]).flat();
}
