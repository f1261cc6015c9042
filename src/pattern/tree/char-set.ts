import { BoundedMap, getOrInsert } from '../maps';

/** Node reads a request's URL as Latin-1, so a table of this size covers every character in it. */
export const TABLE_SIZE = 256;

/** The characters that a class accepts. A native RegExp decides, so flags keep their meaning. */
export class CharSet {
  /**
   * Whether the set holds most of Latin-1. If so, `exceptions` lists the codes that it lacks, and
   * otherwise its members.
   */
  readonly isWide: boolean;
  readonly exceptions: readonly number[];
  /** A bit for each ASCII code in the set. */
  readonly asciiBits: bigint;
  private readonly latin1 = new Uint8Array(TABLE_SIZE);
  private readonly regexp: RegExp;
  private knownBeyond: CharSet['beyondAscii'] | undefined = undefined;

  constructor(source: string, flags: string) {
    this.regexp = new RegExp(`^${source}$`, flags);
    const members: number[] = [];
    const others: number[] = [];
    let bits = 0n;
    for (let code = 0; code < TABLE_SIZE; code++) {
      const isMember = this.regexp.test(String.fromCharCode(code));
      (isMember ? members : others).push(code);
      this.latin1[code] = Number(isMember);
      if (isMember && code < 128) bits |= 1n << BigInt(code);
    }
    this.isWide = members.length > others.length;
    this.exceptions = this.isWide ? others : members;
    this.asciiBits = bits;
  }

  /** Whether the set may hold a non-ASCII character of one code unit (narrow), or of two (wide). */
  get beyondAscii(): { readonly narrow: boolean; readonly wide: boolean } {
    if (this.knownBeyond) return this.knownBeyond;
    const { source, flags } = this.regexp;
    if (/[uv]/.test(flags)) return (this.knownBeyond = { narrow: true, wide: true });
    const anywhere = new RegExp(source.slice(1, -1), flags);
    // Most classes name only ASCII letters and digits, and need no search through Unicode.
    const isAscii = /^\^(?:\[[\w-]*\]|\\[dw])\$$/.test(source);
    return (this.knownBeyond = {
      narrow:
        !isAscii &&
        anywhere.test((narrowUnits ??= unitsFrom(0x80, 0xd800) + unitsFrom(0xe000, 0x10000))),
      wide: !isAscii && anywhere.test((wideUnits ??= unitsFrom(0xd800, 0xe000))),
    });
  }

  has(code: number): boolean {
    return code < TABLE_SIZE
      ? this.latin1[code] === 1
      : this.regexp.test(String.fromCodePoint(code));
  }
}

let narrowUnits: string | undefined;
let wideUnits: string | undefined;

function unitsFrom(first: number, end: number): string {
  let units = '';
  for (let code = first; code < end; code += 128)
    units += String.fromCharCode(...Array.from({ length: 128 }, (_, i) => code + i));
  return units;
}

const cache = new BoundedMap<CharSet>(2048);

export function charSet(source: string, flags: string): CharSet {
  return getOrInsert(cache, `${flags}/${source}`, () => new CharSet(source, flags));
}
