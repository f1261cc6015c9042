import type { Gate } from './circuit';
import type { Evaluation } from './evaluation';

export type StateKind =
  /** Takes `min` characters. */
  | 'take'
  /** Takes from `min` to `max` characters that are in `mask`. */
  | 'count'
  /** Goes on at `next` if a match lies that way, and else at `other`. */
  | 'fork'
  /** Stores the position in `slot`. */
  | 'save'
  /**
   * Unsets the slots from `slot` up to `endSlot`: each round of a repeat starts without captures.
   */
  | 'clear'
  /** Passes a lookaround whose captures begin at `slot`. */
  | 'look'
  | 'stop';

/** A point in a pattern. */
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
export interface Plan {
  readonly first: State;
  /** A start and an end for the whole match, then for each capture. */
  readonly slots: number;
  /** Sticky RegExps for the lookarounds that capture, by their first slot. */
  readonly looks: ReadonlyMap<number, RegExp>;
}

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
