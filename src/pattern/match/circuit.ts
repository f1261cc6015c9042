import { charSet, type CharSet } from '../tree/char-set';

export type GateKind =
  | 'nowhere'
  | 'everywhere'
  | 'start'
  | 'end'
  /** The positions just after a character that is in `set`. */
  | 'class'
  /** The positions of `input`, moved on by `distance`, that are also in `other`. */
  | 'shift'
  /** The positions of `input`, moved past `text`. Long text would need too many `shift` gates. */
  | 'text'
  /**
   * The positions of `input`, and all that they reach by up to `distance` steps through `other`.
   */
  | 'flood'
  | 'union'
  /** A union whose `other` depends on this gate itself, as in a repeated group. */
  | 'loop'
  /** The positions of `input` that are not in `other`. */
  | 'difference'
  /** The positions of `input`, counted from the other end of the path. */
  | 'mirror';

/**
 * One operation, which makes a set of positions in a path from the sets of up to two other gates.
 */
export class Gate {
  input: Gate = this;
  other: Gate = this;
  distance = 0;
  set: CharSet | undefined = undefined;
  text: { readonly value: string; readonly flags: string } | undefined = undefined;
  /** The outermost loop that this gate is part of. */
  cycle: Cycle | undefined = undefined;

  constructor(
    readonly id: number,
    readonly kind: GateKind,
    readonly isBackward: boolean,
  ) {}
}

/**
 * The gates of a loop, which depend on each other. Positions enter only at the first gate's input.
 */
export interface Cycle {
  readonly gates: Gate[];
  /** The fewest characters that one round, or repetition, of any of its loops takes. */
  shortestRound: number;
}

export const WORD = 32;
/** This is longer than any string, yet V8 still stores it as a small integer. */
const NO_LIMIT = 2 ** 30 - 1;

export const NEVER = new Gate(0, 'nowhere', false);

/**
 * Makes gates. Equal gates are made only once, so patterns share the work that they have in common.
 */
export class Circuit {
  readonly gates: Gate[] = [NEVER];
  private readonly known = new Map<string, Gate>();
  private cycle: Cycle | undefined = undefined;

  get isInLoop(): boolean {
    return this.cycle !== undefined;
  }

  source(kind: 'everywhere' | 'start' | 'end', isBackward: boolean): Gate {
    return this.gate(kind, isBackward, NEVER, NEVER);
  }

  class(source: string, flags: string, isBackward: boolean): Gate {
    const gate = this.gate('class', isBackward, NEVER, NEVER, `${flags}/${source}`);
    gate.set ??= charSet(source, flags);
    return gate;
  }

  shift(input: Gate, distance: number, mask: Gate): Gate {
    if (input === NEVER || mask === NEVER) return NEVER;
    if (input.kind === 'everywhere' && distance === Number(mask.kind === 'class')) return mask;
    const gate = this.gate('shift', input.isBackward, input, mask, distance);
    gate.distance = distance;
    return gate;
  }

  /** A cycle cannot evaluate this kind of gate, so it must not be made while `isInLoop`. */
  text(input: Gate, value: string, flags: string): Gate {
    const gate = this.gate('text', input.isBackward, input, NEVER, `${flags}/${value}`);
    gate.text = { value, flags };
    return gate;
  }

  flood(input: Gate, mask: Gate, limit = NO_LIMIT): Gate {
    if (input === NEVER) return NEVER;
    const gate = this.gate('flood', input.isBackward, input, mask, limit);
    gate.distance = limit;
    return gate;
  }

  union(a: Gate, b: Gate): Gate {
    if (a === NEVER || a === b) return b;
    return b === NEVER ? a : this.gate('union', a.isBackward, a, b);
  }

  complement(gate: Gate, isBackward: boolean): Gate {
    return this.gate('difference', isBackward, this.source('everywhere', isBackward), gate);
  }

  mirror(gate: Gate): Gate {
    return this.gate('mirror', !gate.isBackward, gate, NEVER);
  }

  /** Moves `input` past `min` to `max` characters of `mask`. Doubling keeps the gates few. */
  count(input: Gate, mask: Gate, min: number, max: number): Gate {
    let reached = this.exactly(input, mask, min);
    if (max - min >= WORD) return this.flood(reached, mask, Math.min(max - min, NO_LIMIT));
    for (let covered = 0; covered < max - min;) {
      const more = Math.min(covered + 1, max - min - covered);
      reached = this.union(reached, this.exactly(reached, mask, more));
      covered += more;
    }
    return reached;
  }

  /**
   * Adds a loop. `round` makes the gates of one repetition. Loops with the same `input` and `name`
   * share a gate.
   */
  loop(input: Gate, name: string, shortestRound: number, round: (loop: Gate) => Gate): void {
    const outer = this.cycle;
    this.cycle ??= { gates: [], shortestRound };
    const loop = this.gate('loop', input.isBackward, input, NEVER, name);
    this.cycle = loop.cycle!;
    this.cycle.shortestRound = Math.min(this.cycle.shortestRound, shortestRound);
    loop.other = round(loop);
    this.cycle = outer;
  }

  /** Makes gates that depend on the path alone, so that no loop has to evaluate them again. */
  outsideLoops(make: () => Gate): Gate {
    const { cycle } = this;
    this.cycle = undefined;
    const gate = make();
    this.cycle = cycle;
    return gate;
  }

  private exactly(input: Gate, mask: Gate, count: number): Gate {
    let reached = input;
    let run = mask;
    for (let length = 1; length <= count; length *= 2) {
      if (length > 1) run = this.outsideLoops(() => this.shift(run, length / 2, run));
      if ((count & length) !== 0) reached = this.shift(reached, length, run);
    }
    return reached;
  }

  private gate(
    kind: GateKind,
    isBackward: boolean,
    input: Gate,
    other: Gate,
    detail: string | number = '',
  ): Gate {
    const key = `${kind} ${isBackward} ${input.id} ${other.id} ${detail}`;
    let gate = this.known.get(key);
    if (gate) return gate;
    gate = new Gate(this.gates.length, kind, isBackward);
    gate.input = input;
    gate.other = other;
    if (input !== NEVER || kind === 'loop') {
      gate.cycle = this.cycle;
      this.cycle?.gates.push(gate);
    }
    this.gates.push(gate);
    this.known.set(key, gate);
    return gate;
  }
}
