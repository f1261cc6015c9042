import type { CharSet } from '../../pattern/tree/char-set';

export type Op =
  /** Takes one character of `set`. */
  | 'char'
  /** Goes on at both `a` and `b`. */
  | 'split'
  /** Goes on at `a`. */
  | 'jump'
  | 'start'
  | 'end'
  | 'match';

export interface Instruction {
  readonly op: Op;
  a: number;
  b: number;
  readonly set: CharSet | undefined;
}

export interface Program {
  readonly code: readonly Instruction[];
}
