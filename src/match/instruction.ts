import type { CharSet } from '../tree/char-set';

export type Op =
  /** Takes one character of `set`. */
  | 'char'
  /** Goes on at `a`, and if that fails at `b`. */
  | 'split'
  /** Goes on at `a`. */
  | 'jump'
  /** Stores the position in slot `a`. */
  | 'save'
  /** As `save`, for a capture that every match sets anew, so that backtracking need not undo it. */
  | 'mark'
  /** Unsets the slots from `a` up to `b`: each round of a repeat starts without captures. */
  | 'clear'
  /** `enter` and `leave` bracket an optional round, which fails if it takes nothing. */
  | 'enter'
  | 'leave'
  | 'start'
  | 'end'
  /** Tests `assertion`, whose groups fill the slots from `a` up to `b`. */
  | 'assert'
  | 'match';

export interface Instruction {
  op: Op;
  a: number;
  b: number;
  /** A split's first row in the memo. It has one more for each optional round around it. */
  row: number;
  set: CharSet | undefined;
  /** For a split that repeats one character, the set of that character. */
  loopsOver: CharSet | undefined;
  /** 1 for each Latin-1 code with which a match can go on from here; undefined if any can. */
  first: Uint8Array | undefined;
  assertion: RegExp | undefined;
}

export interface Program {
  readonly code: readonly Instruction[];
  readonly rows: number;
  /** A start and an end for the whole match, then for each capture. */
  readonly slots: number;
  readonly unicode: boolean;
}
