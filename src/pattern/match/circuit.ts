import { charSet, type CharSet } from '../tree/char-set';

export type GateKind =
  | 'nowhere'
  | 'everywhere'
  | 'start'
  | 'end'
  /** Just past a character of `set`. */
  | 'class'
  /** `distance` on from `input`, and in `other`. */
  | 'shift'
  /** Past `text` from `input`: a chain of shifts that is too long to keep. */
  | 'text'
  /** `input`, and up to `distance` onwards for as long as `other` holds. */
  | 'flood'
  | 'union'
  /** A union whose `other` comes back round from the gate itself. */
  | 'loop'
  /** In `input` and not in `other`. */
  | 'difference'
  /** `input` in the numbering of the other direction. */
  | 'mirror';

/** Stands for a set of positions, which it makes from those of other gates. */
export class Gate {
  input: Gate = this;
  other: Gate = this;
  distance = 0;
  set: CharSet | undefined = undefined;
  text: { readonly value: string; readonly flags: string } | undefined = undefined;
  /** The outermost loop that feeds the gate and that the gate feeds. */
  cycle: Cycle | undefined = undefined;

  constructor(
    readonly id: number,
    readonly kind: GateKind,
    readonly isBackward: boolean,
  ) {}
}

/** Gates that must be worked out together. The first is a loop, whose input is the only way in. */
export interface Cycle {
  readonly gates: Gate[];
  /** The fewest characters that one round of any of its loops takes. */
  shortestRound: number;
}

export const WORD = 32;
/** More than any string is long, and still a small integer. */
const NO_LIMIT = 2 ** 30 - 1;

export const NEVER = new Gate(0, 'nowhere', false);

/** Makes gates, and each only once, so that patterns share the work on what they have in common. */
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

  /** Not for use in a loop. */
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

  /** From `min` to `max` characters on, each in `mask`. It takes a few gates at any count. */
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

  /** `round` leads from the loop's gate to where one more round ends. `name` tells rounds apart. */
  loop(input: Gate, name: string, shortestRound: number, round: (loop: Gate) => Gate): void {
    const outer = this.cycle;
    this.cycle ??= { gates: [], shortestRound };
    const loop = this.gate('loop', input.isBackward, input, NEVER, name);
    this.cycle = loop.cycle!;
    this.cycle.shortestRound = Math.min(this.cycle.shortestRound, shortestRound);
    loop.other = round(loop);
    this.cycle = outer;
  }

  /** For gates that depend on the path alone, and so need not go round with a loop. */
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
