import type { Arena } from './arena';

/** A set of positions in a path, as bits, 32 to a word. Words outside `from` to `to` are empty. */
export class Positions {
  /** About how many words hold a position. Only `shift` counts them; any other set is assumed to be dense. */
  busyWords = 2 ** 29;

  constructor(
    readonly words: Int32Array,
    /** Where word 0 would stand in `words`. */
    readonly base: number,
    public from: number,
    public to: number,
  ) {}

  get isEmpty(): boolean {
    return this.from >= this.to;
  }

  word(index: number): number {
    return index >= this.from && index < this.to ? this.words[this.base + index]! : 0;
  }

  /** Gives the word at `index` as it would be if every position were `distance` higher. */
  shiftedWord(index: number, distance: number): number {
    const source = index - (distance >> 5);
    return joinWords(this.word(source), this.word(source - 1), distance & 31);
  }

  has(position: number): boolean {
    return ((this.word(position >> 5) >>> position) & 1) === 1;
  }

  /** The lowest position in the set that is at least `position`. There must be one. */
  firstFrom(position: number): number {
    let index = position >> 5;
    let bits = this.word(index) & (-1 << position);
    while (bits === 0 && index < this.to) bits = this.word(++index);
    return 32 * index + 31 - Math.clz32(bits & -bits);
  }

  /** The highest position in the set that is at most `position`. There must be one. */
  lastUpTo(position: number): number {
    let index = position >> 5;
    let bits = this.word(index) & (-1 >>> (31 - (position & 31)));
    while (bits === 0 && index > this.from) bits = this.word(--index);
    return 32 * index + 31 - Math.clz32(bits);
  }

  /** The highest position up to `position` that is not in the set, or `floor` if that is higher. */
  lastGapUpTo(position: number, floor: number): number {
    let index = position >> 5;
    let bits = ~this.word(index) & (-1 >>> (31 - (position & 31)));
    while (bits === 0 && 32 * index > floor) bits = ~this.word(--index);
    return Math.max(floor, 32 * index + 31 - Math.clz32(bits));
  }
}

export const NOWHERE = new Positions(new Int32Array(0), 0, 0, 0);

/** Makes a set whose memory is not cleared, so the caller must write every word. */
export function allocate(arena: Arena, from: number, to: number): Positions {
  const start = arena.take(to - from);
  return new Positions(arena.words, start - from, from, to);
}

/** Drops the empty words at both ends of the set last allocated, so that later work skips them. */
export function trim(arena: Arena, set: Positions): Positions {
  const { words, base } = set;
  let { from, to } = set;
  while (from < to && words[base + to - 1] === 0) to--;
  while (from < to && words[base + from] === 0) from++;
  arena.giveBack(set.to - to);
  set.from = from;
  set.to = to;
  return set;
}

/** Moves each position of `input` up by `distance`, and keeps those that are in `mask`. */
export function shift(
  arena: Arena,
  input: Positions,
  distance: number,
  mask: Positions,
): Positions {
  const whole = distance >> 5;
  const part = distance & 31;
  const from = Math.max(input.from + whole, mask.from);
  const to = Math.min(input.to + whole + 1, mask.to);
  if (from >= to) return NOWHERE;
  const result = allocate(arena, from, to);
  // A long path spends most of its time in this loop, so it reads the arrays directly.
  const { words, base } = result;
  const { words: inputWords } = input;
  const { words: maskWords, base: maskBase } = mask;
  const inputBase = input.base - whole;
  const stored = Math.min(to, input.to + whole);
  let below = input.word(from - whole - 1);
  let busyCount = 0;
  for (let i = from; i < stored; i++) {
    const bits = inputWords[(inputBase + i) | 0]!;
    const moved = joinWords(bits, below, part) & maskWords[(maskBase + i) | 0]!;
    words[(base + i) | 0] = moved;
    busyCount = (busyCount + ((moved | -moved) >>> 31)) | 0;
    below = bits;
  }
  if (stored < to) words[base + stored] = joinWords(0, below, part) & mask.word(stored);
  result.busyWords = busyCount;
  return trim(arena, result);
}

export function union(arena: Arena, a: Positions, b: Positions): Positions {
  if (a.isEmpty || b.isEmpty) return a.isEmpty ? b : a;
  const result = allocate(arena, Math.min(a.from, b.from), Math.max(a.to, b.to));
  const { words, base, from, to } = result;
  for (let i = from; i < to; i++) words[base + i] = a.word(i) | b.word(i);
  return result;
}

export function difference(arena: Arena, a: Positions, b: Positions): Positions {
  const result = allocate(arena, a.from, a.to);
  const { words, base, from, to } = result;
  for (let i = from; i < to; i++) words[base + i] = a.word(i) & ~b.word(i);
  return trim(arena, result);
}

/**
 * Adds to `input` all that it reaches by up to `limit` steps through `mask`. `limit` is 32 or more.
 */
export function flood(arena: Arena, input: Positions, mask: Positions, limit: number): Positions {
  const result = allocate(arena, input.from, Math.max(input.to, mask.to));
  const { words, base, to } = result;
  let left = 0;
  let i = input.from;
  for (; i < to && (left > 0 || i < input.to); i++) {
    const seeds = input.word(i);
    const open = mask.word(i);
    const bits = floodWord(seeds, open) | spill(left, open);
    words[base + i] = bits;
    left = stepsLeft(seeds, bits, left, limit);
  }
  arena.giveBack(to - i);
  result.to = i;
  return result;
}

/** Floods one word. Adding a bit to a run of ones carries through the rest of that run. */
export function floodWord(seeds: number, mask: number): number {
  const next = (seeds << 1) & mask;
  return seeds | next | ((((mask + next) | 0) ^ mask) & mask);
}

/** The positions of a word that a flood covers if it arrives from below with `left` steps to go. */
export function spill(left: number, mask: number): number {
  return mask & ~((mask + 1) | 0) & (left < 32 ? ~(-1 << left) : -1);
}

/** The steps that a flood still has at the end of a word, counted from the word's highest seed. */
export function stepsLeft(seeds: number, bits: number, left: number, limit: number): number {
  if (bits >= 0) return 0;
  return seeds === 0 ? left - 32 : limit - Math.clz32(seeds);
}

/** Numbers the same positions from the other end of `size` words. */
export function mirror(arena: Arena, input: Positions, size: number): Positions {
  const result = allocate(arena, size - input.to, size - input.from);
  const { words, base, from, to } = result;
  for (let i = from; i < to; i++) words[base + i] = reverseBits(input.word(size - 1 - i));
  return result;
}

/** Whether two sets of `size` words, numbered from opposite ends, have a position in common. */
export function meet(a: Positions, b: Positions, size: number): boolean {
  const to = Math.min(a.to, size - b.from);
  for (let i = Math.max(a.from, size - b.to); i < to; i++) {
    if ((reverseBits(a.word(i)) & b.word(size - 1 - i)) !== 0) return true;
  }
  return false;
}

/** Shifts `bits` up by `count`, and fills the gap from the top of the word below. */
function joinWords(bits: number, below: number, count: number): number {
  // JavaScript takes a shift by 32 for a shift by 0, so `below` is shifted in two steps.
  return (bits << count) | ((below >>> 1) >>> (31 - count));
}

function reverseBits(word: number): number {
  let bits = ((word >>> 1) & 0x55555555) | ((word & 0x55555555) << 1);
  bits = ((bits >>> 2) & 0x33333333) | ((bits & 0x33333333) << 2);
  bits = ((bits >>> 4) & 0x0f0f0f0f) | ((bits & 0x0f0f0f0f) << 4);
  bits = ((bits >>> 8) & 0x00ff00ff) | ((bits & 0x00ff00ff) << 8);
  return (bits >>> 16) | (bits << 16);
}
