import type { CharSet } from '../tree/char-set';
import type { Instruction, Program } from './instruction';

export interface Outcome {
  /** Offsets in the order of `Program.slots`, -1 where unset; null if there is no match. */
  readonly slots: number[] | null;
  /** Instructions run. Tests use it to show that the work is linear. */
  readonly steps: number;
}

const FRAME = 3;
const SCRATCH_SIZE = 1 << 16;
// A run calls no user code, so runs never overlap and can share these.
const scratchStack = new Int32Array(FRAME * SCRATCH_SIZE);
const scratchMemo = new Int32Array(SCRATCH_SIZE);

/**
 * Backtracks in a RegExp's order, so it finds the same captures, but tries each split at most once
 * for each position: a state that is reached again has already failed.
 */
export function run({ code, rows, slots: slotCount, unicode }: Program, input: string): Outcome {
  const { length } = input;
  const rowWords = (length >> 5) + 1;
  const memo = emptyMemo(rows * rowWords);
  const slots = new Array<number>(slotCount).fill(-1);
  // A frame is a way not yet tried (pc, position, emptyRounds), or an undo (~slot, old value).
  let stack: Int32Array = scratchStack;
  const headroom = FRAME * slotCount;
  let limit = stack.length - headroom;
  let top = 0;
  let pc = 0;
  let position = 0;
  // How many of the optional rounds now open have taken nothing yet. It is part of the state.
  let emptyRounds = 0;

  for (let steps = 1; ; steps++) {
    const instruction = code[pc++]!;
    if (top > limit) {
      stack = grown(stack, headroom);
      limit = stack.length - headroom;
    }

    switch (instruction.op) {
      case 'char': {
        if (position === length) break;
        const character = unicode ? input.codePointAt(position)! : input.charCodeAt(position);
        if (!instruction.set!.has(character)) break;
        position += character > 0xffff ? 2 : 1;
        emptyRounds = 0;
        continue;
      }
      case 'split': {
        const { a, b, row, loopsOver } = instruction;
        const word = (row + emptyRounds) * rowWords + (position >> 5);
        const bit = 1 << (position & 31);
        if ((memo[word]! & bit) !== 0) break;
        memo[word]! |= bit;
        if (loopsOver !== undefined && emptyRounds === 0) {
          const exit = code[pc]!;
          const stop = skipRun(loopsOver, exit, input, position, memo, row * rowWords);
          steps += Math.abs(stop) - position;
          if (stop < 0) break;
          position = stop;
        }
        const mayTakeB = mayStart(code[b]!, input, position);
        if (!mayStart(code[a]!, input, position)) {
          if (!mayTakeB) break;
          pc = b;
          continue;
        }
        if (mayTakeB) {
          stack[top] = b;
          stack[top + 1] = position;
          stack[top + 2] = emptyRounds;
          top += FRAME;
        }
        pc = a;
        continue;
      }
      case 'mark':
        slots[instruction.a] = position;
        continue;
      case 'jump':
        pc = instruction.a;
        continue;
      case 'save':
        top = setSlot(slots, instruction.a, position, stack, top);
        continue;
      case 'clear':
        for (let slot = instruction.a; slot < instruction.b; slot++) {
          if (slots[slot] !== -1) top = setSlot(slots, slot, -1, stack, top);
        }
        continue;
      case 'enter':
        emptyRounds++;
        continue;
      case 'leave':
        if (emptyRounds > 0) break;
        continue;
      case 'start':
        if (position > 0) break;
        continue;
      case 'end':
        if (position < length) break;
        continue;
      case 'assert': {
        const offsets = assertAt(instruction, input, position);
        if (offsets === null) break;
        for (let i = 0; i < offsets.length; i++) {
          top = setSlot(slots, instruction.a + i, offsets[i]!, stack, top);
        }
        continue;
      }
      case 'match':
        return { slots, steps };
    }

    for (;;) {
      if (top === 0) return { slots: null, steps };
      top -= FRAME;
      pc = stack[top]!;
      if (pc >= 0) break;
      slots[~pc] = stack[top + 1]!;
    }
    position = stack[top + 1]!;
    emptyRounds = stack[top + 2]!;
  }
}

/** Spares the work on a way whose first character is already known to be wrong. */
function mayStart({ first }: Instruction, input: string, position: number): boolean {
  if (first === undefined || position === input.length) return true;
  const character = input.charCodeAt(position);
  return character >= first.length || first[character] === 1;
}

/**
 * Goes round a one-character loop for as long as there is no choice. Gives the position reached,
 * negated if the loop has been there before.
 */
function skipRun(
  { latin1 }: CharSet,
  { first }: Instruction,
  input: string,
  position: number,
  memo: Int32Array,
  rowStart: number,
): number {
  if (first === undefined) return position;
  while (position < input.length) {
    const character = input.charCodeAt(position);
    if (character >= latin1.length || latin1[character] === 0 || first[character] === 1) break;
    position++;
    const word = rowStart + (position >> 5);
    const bit = 1 << (position & 31);
    if ((memo[word]! & bit) !== 0) return -position;
    memo[word]! |= bit;
  }
  return position;
}

function setSlot(
  slots: number[],
  slot: number,
  value: number,
  stack: Int32Array,
  top: number,
): number {
  stack[top] = ~slot;
  stack[top + 1] = slots[slot]!;
  slots[slot] = value;
  return top + FRAME;
}

const NO_OFFSETS: readonly number[] = [];

/** The offsets of the assertion's groups, or null if it does not hold. */
function assertAt(
  { assertion, a, b }: Instruction,
  input: string,
  position: number,
): readonly number[] | null {
  assertion!.lastIndex = position;
  if (a === b) return assertion!.test(input) ? NO_OFFSETS : null;
  const found = assertion!.exec(input);
  return found && offsetsOf(found).slice(2);
}

/** Slots from the result of a RegExp with the `d` flag. */
export function offsetsOf(found: RegExpExecArray): number[] {
  return Array.from(found.indices!, (span) => span ?? [-1, -1]).flat();
}

function emptyMemo(words: number): Int32Array {
  return words > SCRATCH_SIZE ? new Int32Array(words) : scratchMemo.fill(0, 0, words);
}

function grown(stack: Int32Array, headroom: number): Int32Array {
  const larger = new Int32Array(2 * stack.length + headroom);
  larger.set(stack);
  return larger;
}
