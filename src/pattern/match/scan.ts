import { getOrInsert } from '../maps';
import { TABLE_SIZE, type CharSet } from '../tree/char-set';
import { Arena } from './arena';
import { allocate, mirror, shift, trim, type Positions } from './positions';

const SURROGATE = /[\ud800-\udfff]/;

const arena = new Arena();
/**
 * For each Latin-1 code: its row in the current scan, counted from 1, or 0 if the path lacks the
 * code.
 */
const rowOf = new Int32Array(TABLE_SIZE);
const rowCodes = new Int32Array(TABLE_SIZE);
let rowCount = 0;
const FIRST_ROWS = 32;
let latest: Scan | undefined;

/** A path without surrogates has the same characters with and without the `u` flag. */
export function hasSurrogates(path: string): boolean {
  return SURROGATE.test(path);
}

/**
 * The last scan is kept, since many patterns ask about one path in a row. A scan is valid only
 * until another path is scanned, which takes over its memory.
 */
export function scanOf(path: string, unicode: boolean): Scan {
  const isByCodePoint = unicode && hasSurrogates(path);
  if (latest?.path !== path || latest.isByCodePoint !== isByCodePoint) {
    // The constructor overwrites the old scan's memory, even if it then fails by a stack overflow.
    latest = undefined;
    latest = new Scan(path, isByCodePoint);
  }
  return latest;
}

/**
 * Records where each character stands in a path. The operations on sets only move positions up, so
 * there are two numberings: forwards, in which the path starts at 0, and backwards, from `top`.
 */
export class Scan {
  /** The length in code points if `isByCodePoint`, and else in code units. */
  readonly length: number;
  /** The number of words in a set that spans the whole path. */
  readonly size: number;
  readonly top: number;
  /** The offset in the string of each position, if positions count code points. */
  private readonly offsets: number[] | undefined;
  /** One row of `size` words for each of `rowCodes`: where that code stands, numbered backwards. */
  private rows: Positions;
  /** Where each code beyond Latin-1 stands. Node never puts such a code in a request's URL. */
  private rare: Map<number, number[]> | undefined = undefined;
  private forwardSets: Map<CharSet, Positions> | undefined = undefined;
  private readonly backwardSets = new Map<CharSet, Positions>();

  constructor(
    readonly path: string,
    readonly isByCodePoint: boolean,
  ) {
    this.offsets = isByCodePoint ? codePointOffsets(path) : undefined;
    this.length = this.offsets ? this.offsets.length - 1 : path.length;
    this.size = (this.length >> 5) + 1;
    this.top = 32 * this.size - 1;
    arena.reset();
    while (rowCount > 0) rowOf[rowCodes[--rowCount]!] = 0;
    this.rows = allocate(arena, 0, FIRST_ROWS * this.size);
    this.read();
  }

  offsetOf(position: number): number {
    return this.offsets ? this.offsets[position]! : position;
  }

  /** The positions from `first` to `last`, both counted from the path's start. */
  span(into: Arena, first: number, last: number, isBackward: boolean): Positions {
    const low = isBackward ? this.top - last : first;
    const high = isBackward ? this.top - first : last;
    const result = allocate(into, low >> 5, (high >> 5) + 1);
    const { words, base, from, to } = result;
    for (let i = from; i < to; i++) words[base + i] = -1;
    words[base + from]! &= -1 << low;
    words[base + to - 1]! &= -1 >>> (31 - (high & 31));
    return result;
  }

  /** The positions reached by taking one character of the set, in that direction. */
  past(set: CharSet, isBackward: boolean): Positions {
    const known = isBackward
      ? this.backwardSets
      : (this.forwardSets ??= new Map<CharSet, Positions>());
    let result = known.get(set);
    if (result === undefined)
      known.set(set, (result = isBackward ? this.before(set) : this.after(set)));
    return result;
  }

  private read(): void {
    const { path, offsets, length, size, top } = this;
    let { words, base } = this.rows;
    for (let position = 0; position < length; position++) {
      const code = offsets ? path.codePointAt(offsets[position]!)! : path.charCodeAt(position);
      const bit = top - position;
      if (code >= TABLE_SIZE) {
        this.addRare(code, bit);
        continue;
      }
      if (rowOf[code] === 0) ({ words, base } = this.addRow(code));
      words[base + (rowOf[code]! - 1) * size + (bit >> 5)]! |= 1 << bit;
    }
  }

  private addRow(code: number): Positions {
    const start = rowCount * this.size;
    if (start === this.rows.to) {
      const { words, base } = this.rows;
      this.rows = allocate(arena, 0, 2 * start);
      this.rows.words.set(words.subarray(base, base + start), this.rows.base);
    }
    const { words, base } = this.rows;
    for (let i = base + start, end = i + this.size; i < end; i++) words[i] = 0;
    rowCodes[rowCount] = code;
    rowOf[code] = ++rowCount;
    return this.rows;
  }

  private addRare(code: number, bit: number): void {
    getOrInsert((this.rare ??= new Map<number, number[]>()), code, () => []).push(bit);
  }

  private before(set: CharSet): Positions {
    const { size, rows } = this;
    const { isWide, exceptions } = set;
    // A class such as [^/] is quicker to make by taking a few rows out of the whole.
    const result = isWide ? this.span(arena, 0, this.length, true) : allocate(arena, 0, size);
    const { words, base } = result;
    if (isWide) words[base]! &= ~(1 << (this.top - this.length));
    else for (let i = 0; i < size; i++) words[base + i] = 0;

    for (let each = 0; each < exceptions.length; each++) {
      const row = rowOf[exceptions[each]!]! - 1;
      if (row < 0) continue;
      const source = rows.words;
      const start = rows.base + row * size;
      for (let i = 0; i < size; i++) words[base + i]! ^= source[start + i]!;
    }
    this.rare?.forEach((bits, code) => {
      if (set.has(code) !== isWide) for (const bit of bits) words[base + (bit >> 5)]! ^= 1 << bit;
    });
    return trim(arena, result);
  }

  private after(set: CharSet): Positions {
    const before = mirror(arena, this.past(set, true), this.size);
    return shift(arena, before, 1, this.span(arena, 0, this.length, false));
  }
}

function codePointOffsets(path: string): number[] {
  const offsets = [0];
  for (const character of path) offsets.push(offsets.at(-1)! + character.length);
  return offsets;
}
