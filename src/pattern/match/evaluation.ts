import { charSet } from '../tree/char-set';
import { escapeText } from '../tree/print';
import { charactersOf } from '../tree/query';
import { Arena } from './arena';
import type { Circuit, Cycle, Gate } from './circuit';
import { settleCycle } from './cycle';
import { SparsePositions } from './sparse';
import {
  NOWHERE,
  difference,
  flood,
  meet,
  mirror,
  shift,
  union,
  type Positions,
} from './positions';
import type { Scan } from './scan';

type AnyPositions = Positions | SparsePositions;

// Matching calls no user code, so evaluations never overlap and can share this memory.
const arena = new Arena();
const waiting: Gate[] = [];
/** The result of each gate, by its id. An array for 10,000 gates is too slow to make per path. */
const values: (AnyPositions | undefined)[] = [NOWHERE];
const filled: number[] = [];

/** The positions of a circuit's gates in one path, each worked out when it is first needed. */
export class Evaluation {
  constructor(
    circuit: Circuit,
    readonly scan: Scan,
  ) {
    arena.reset();
    while (filled.length > 0) values[filled.pop()!] = undefined;
    while (values.length < circuit.gates.length) values.push(undefined);
  }

  /** How much memory the results take. Tests read this to show that the work is linear. */
  get size(): number {
    const sizeOf = (set: AnyPositions): number =>
      set instanceof SparsePositions ? set.members.length : set.to - set.from;
    return filled.reduce((sum, id) => sum + sizeOf(values[id]!), 0);
  }

  positionsOf(gate: Gate): Positions {
    const set = this.setOf(gate);
    return set instanceof SparsePositions ? (values[gate.id] = set.toPositions(arena)) : set;
  }

  /** Whether a forward gate and a backward one have a position in common. */
  meet(forward: Gate, backward: Gate): boolean {
    const { size, top } = this.scan;
    const ends = this.setOf(forward);
    if (ends.isEmpty) return false;
    const starts = this.positionsOf(backward);
    if (ends instanceof SparsePositions)
      return ends.members.some((position) => starts.has(top - position));
    return meet(ends, starts, size);
  }

  private setOf(gate: Gate): AnyPositions {
    return values[gate.id] ?? this.workOut(gate);
  }

  /**
   * Evaluates a gate after its inputs. Recursion would overflow on a chain of thousands of gates.
   */
  private workOut(wanted: Gate): AnyPositions {
    const floor = waiting.length;
    let gate = wanted;
    for (;;) {
      const { cycle } = gate;
      const missing = cycle ? this.missingFromCycle(cycle) : this.missingFrom(gate);
      if (missing) {
        waiting.push(gate);
        gate = missing;
        continue;
      }
      if (cycle) this.settle(cycle);
      else fill(gate, this.compute(gate));
      if (waiting.length === floor) return values[wanted.id]!;
      gate = waiting.pop()!;
    }
  }

  private missingFrom({ kind, input, other }: Gate): Gate | undefined {
    const known = values[input.id];
    if (known === undefined) return input;
    return (known.isEmpty && kind !== 'union') || values[other.id] ? undefined : other;
  }

  private missingFromCycle(cycle: Cycle): Gate | undefined {
    const { input } = cycle.gates[0]!;
    const known = values[input.id];
    if (known === undefined) return input;
    if (known.isEmpty) return undefined;
    return cycle.gates.find(({ other }) => other.cycle !== cycle && !values[other.id])?.other;
  }

  private settle(cycle: Cycle): void {
    const sets = values[cycle.gates[0]!.input.id]!.isEmpty
      ? []
      : settleCycle(arena, cycle, (gate) => this.positionsOf(gate), this.scan.size);
    cycle.gates.forEach((gate, i) => fill(gate, sets[i] ?? NOWHERE));
  }

  private compute(gate: Gate): AnyPositions {
    const { scan } = this;
    const { kind, input, other, isBackward } = gate;
    const given = values[input.id]!;
    switch (kind) {
      case 'shift':
        return given.isEmpty ? NOWHERE : advance(given, gate.distance, this.positionsOf(other));
      case 'class':
        return scan.past(gate.set!, isBackward);
      case 'flood':
        return given.isEmpty
          ? NOWHERE
          : flood(arena, this.positionsOf(input), this.positionsOf(other), gate.distance);
      case 'union':
        return union(arena, this.positionsOf(input), this.positionsOf(other));
      case 'start':
        return scan.span(arena, 0, 0, isBackward);
      case 'end':
        return scan.span(arena, scan.length, scan.length, isBackward);
      case 'everywhere':
        return scan.span(arena, 0, scan.length, isBackward);
      case 'difference':
        return difference(arena, this.positionsOf(input), this.positionsOf(other));
      case 'mirror':
        return mirror(arena, this.positionsOf(input), scan.size);
      default:
        return this.pastText(given, gate);
    }
  }

  private pastText(input: AnyPositions, { text, isBackward }: Gate): AnyPositions {
    const { value, flags } = text!;
    if (input.isEmpty || value.length > this.scan.path.length) return NOWHERE;
    const characters = charactersOf(value, flags);
    let reached = input;
    for (let i = 0; i < characters.length && !reached.isEmpty; i++) {
      const set = charSet(escapeText(characters.at(isBackward ? -1 - i : i)!), flags);
      reached = advance(reached, 1, this.scan.past(set, isBackward));
    }
    return reached;
  }
}

function fill({ id }: Gate, set: AnyPositions): void {
  values[id] = set;
  filled.push(id);
}

function advance(input: AnyPositions, distance: number, mask: Positions): AnyPositions {
  if (input instanceof SparsePositions) return input.shift(distance, mask);
  return SparsePositions.ifQuicker(shift(arena, input, distance, mask));
}
