import type { Gate } from './circuit';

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
