export type Range = readonly [first: number, last: number];

/** A set of code points, as ranges in rising order. */
export type Ranges = readonly Range[];

export const LAST_ASCII = 0x7f;
export const LAST_IN_ONE_UNIT = 0xffff;
export const LAST_CODE_POINT = 0x10ffff;

const BLOCK_SIZE = 0x800;
const SURROGATE_BLOCK = 0xd800;

/** Finds the code points up to `last` that a class accepts, by running it over all of them. */
export function rangesOf(source: string, flags: string, last: number): Ranges {
  const runs = new RegExp(`(?:${source})+`, `${flags}g`);
  const ranges: [number, number][] = [];
  const codes = new Array<number>(Math.min(BLOCK_SIZE, last + 1));
  for (let start = 0; start <= last; start += BLOCK_SIZE) {
    if (start === SURROGATE_BLOCK) continue;
    for (let i = 0; i < codes.length; i++) codes[i] = start + i;
    const width = start > LAST_IN_ONE_UNIT ? 2 : 1;
    for (const { 0: run, index } of String.fromCodePoint(...codes).matchAll(runs)) {
      const first = start + index / width;
      const end = first + run.length / width - 1;
      const previous = ranges.at(-1);
      if (previous?.[1] === first - 1) previous[1] = end;
      else ranges.push([first, end]);
    }
  }
  return ranges;
}

/** The part of a set that lies from `from` to `to`. */
export function within(ranges: Ranges, from: number, to: number): Ranges {
  return ranges
    .filter(([first, last]) => first <= to && last >= from)
    .map(([first, last]) => [Math.max(first, from), Math.min(last, to)]);
}

export function shifted(ranges: Ranges, by: number): Ranges {
  return ranges.map(([first, last]) => [first + by, last + by]);
}

/** Writes a regex class of these code units, which needs no flag. */
export function classSource(ranges: Ranges): string {
  const unit = (code: number): string => `\\u${code.toString(16).padStart(4, '0')}`;
  const members = ranges.map(([first, last]) =>
    first === last ? unit(first) : `${unit(first)}-${unit(last)}`,
  );
  return `[${members.join('')}]`;
}
