import type { Arena } from './arena';
import type { Cycle, Gate } from './circuit';
import { NOWHERE, allocate, floodWord, spill, stepsLeft, type Positions } from './positions';

/** The state of one gate in the current word. Shifts and unions share one formula. */
class Cell {
  bits = 0;
  /** The positions that move into this word from earlier words. */
  carry = 0;
  mask = -1;
  /** The steps that a flood still had at the end of the previous word. */
  left = 0;
  /** A mask that is 0 if the shift moves every position out of its word, and otherwise all ones. */
  readonly stays: number;
  input: Cell = this;
  /** The second operand of a union. */
  other: Cell = this;
  masks: Positions | undefined = undefined;

  constructor(
    readonly positions: Positions,
    readonly distance = 0,
    readonly isFlood = false,
  ) {
    this.stays = distance < 32 ? -1 : 0;
  }
}

/**
 * Works out the positions of each gate of a cycle, one word at a time. Positions only move up, so a
 * finished word never changes again, and the time is linear in the length of the path.
 */
export function settleCycle(
  arena: Arena,
  { gates }: Cycle,
  outside: (gate: Gate) => Positions,
  size: number,
): Positions[] {
  const entry = outside(gates[0]!.input);
  const cellOf = new Map<Gate, Cell>();
  const cells = gates.map((gate) => {
    const positions = allocate(arena, entry.from, size);
    positions.to = entry.from;
    const cell = new Cell(positions, gate.distance, gate.kind === 'flood');
    cellOf.set(gate, cell);
    return cell;
  });
  const nothing = new Cell(NOWHERE);
  let reach = 1;
  gates.forEach(({ kind, input, other, distance }, i) => {
    const cell = cells[i]!;
    const isMasked = kind === 'shift' || kind === 'flood';
    cell.input = cellOf.get(input) ?? new Cell(entry);
    cell.other = isMasked ? nothing : (cellOf.get(other) ?? nothing);
    cell.masks = isMasked ? outside(other) : undefined;
    if (kind === 'shift') reach = Math.max(reach, (distance >> 5) + 1);
  });

  const loops = cells.filter((_, i) => gates[i]!.kind === 'loop');
  let lastBusy = entry.to;
  for (let index = entry.from; index < size && index <= lastBusy + reach; index++) {
    cells[0]!.input.bits = entry.word(index);
    load(cells, index);
    do goRound(cells);
    while (hasNews(loops));
    if (store(cells, index)) lastBusy = Math.max(lastBusy, index);
  }
  return cells.map(({ positions }) => {
    while (!positions.isEmpty && positions.word(positions.to - 1) === 0) positions.to--;
    return positions;
  });
}

function load(cells: readonly Cell[], index: number): void {
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i]!;
    cell.bits = 0;
    if (cell.masks === undefined) continue;
    cell.mask = cell.masks.word(index);
    cell.carry = cell.isFlood
      ? spill(cell.left, cell.mask)
      : cell.input.positions.shiftedWord(index, cell.distance);
  }
}

function goRound(cells: readonly Cell[]): void {
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i]!;
    const { bits } = cell.input;
    cell.bits = cell.isFlood
      ? floodWord(bits, cell.mask) | cell.carry
      : ((((bits << cell.distance) & cell.stays) | cell.carry) & cell.mask) | cell.other.bits;
  }
}

function hasNews(loops: readonly Cell[]): boolean {
  for (let i = 0; i < loops.length; i++) {
    if ((loops[i]!.other.bits & ~loops[i]!.bits) !== 0) return true;
  }
  return false;
}

/** Saves the finished word of each gate, and says whether any of them holds a position. */
function store(cells: readonly Cell[], index: number): boolean {
  let any = 0;
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i]!;
    const { positions, bits } = cell;
    if (cell.isFlood) cell.left = stepsLeft(cell.input.bits, bits, cell.left, cell.distance);
    positions.words[positions.base + index] = bits;
    positions.to = index + 1;
    any |= bits;
  }
  return any !== 0;
}
