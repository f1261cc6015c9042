import type { Arena } from './arena';
import type { Cycle, Gate } from './circuit';
import { NOWHERE, allocate, floodWord, spill, stepsLeft, type Positions } from './positions';

/** A gate's part in the word that is being worked on. Shifts and unions share one formula. */
class Cell {
  bits = 0;
  /** What comes in from the words below. */
  carry = 0;
  mask = -1;
  /** For a flood, the steps with which it left the word below. */
  left = 0;
  /** 0 if the shift is so long that nothing stays in its word. */
  readonly stays: number;
  input: Cell = this;
  /** What a union adds. */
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
 * The positions of each gate of a cycle, given those of the gates outside it. Nothing moves down, so
 * each word is final after a round for each of its positions, and the time is linear.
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

/** Says whether any gate holds anything in this word. */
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
