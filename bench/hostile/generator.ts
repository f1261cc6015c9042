import type { Dialect } from '../tables';
import { numbered, PATH_LENGTH, type Source } from './contest';

/** Part of a pattern, text that it matches, and units whose repeats it matches or nearly does. */
type Piece = readonly [source: string, sample: string, ...units: string[]];

const TEXT: Piece[] = [
  ['/a', '/a'],
  ['/files', '/files'],
  ['-', '-'],
  ['--', '--'],
  ['.js', '.js'],
  ['/', '/'],
];
// `@` stands for a new name.
const SHARED: Piece[] = [
  ...TEXT,
  ['/:@', '/a', 'a', '-', 'a.'],
  ['-:@', '-a', 'a', '-a'],
  ['.:@', '.a', 'a', '.a'],
  ['--:@', '--a', 'a', 'a-', '--a'],
];
const OLD_STYLE: Piece[] = [
  ...SHARED,
  ['/*', '/a', 'a', '/a', '-', '/'],
  ['*', 'a', 'a', '-', '.js'],
  ['/:@?', '/a', 'a'],
  ['/:@*', '/a', '/a', 'a'],
  ['/:@(\\d+)', '/1', '1'],
  ['/:@([a-z]{1,64})', '/a', 'a', '/a'],
  ['/:@(a|ab|b)', '/ab', '/a'],
];
const PIECES: Record<Dialect | 'RegExp', Piece[]> = {
  express4: OLD_STYLE,
  polaris: [
    ...OLD_STYLE,
    ['/:@+', '/a', '/a', 'a'],
    ['/*@', '/a', '/a', 'a'],
    ['{/a}', '/a', '/a'],
    ['{-:@}', '-a', 'a', '-a'],
    ['/:@(\\d+)+', '/1', '/1', '1'],
    ['/:@((?:a|b-?)+)', '/a', 'a', 'b', 'b-'],
    ['/é', '/%C3%A9', '%C3%A9'],
  ],
  express5: [
    ...SHARED,
    ['/*@', '/a', 'a', '/a', '-'],
    ['-*@', '-a', 'a', '-a'],
    ['{/*@}', '/a', '/a', 'a'],
    ['{/:@}', '/a', 'a'],
    ['{.:@}', '.a', 'a', '.a'],
    ['{/a}', '/a', '/a'],
  ],
  RegExp: [
    ...TEXT.map(([source, sample]): Piece => [source.replace('.', '\\.'), sample]),
    ['.*', 'a', 'a', '/', '-', '/a'],
    ['(.+?)', 'a', 'a', '/a', '-'],
    ['([^/]+)', 'a', 'a', '-'],
    ['(\\d+)', '1', '1'],
    ['[a-z]{1,255}', 'a', 'a'],
    ['.{0,2000}', 'a', 'a', '/'],
    ['[\\w-]{36}', 'a'.repeat(36), 'a', '-'],
    ['(a|b)*', 'a', 'a', 'ab'],
    ['(a+)+', 'a', 'a'],
    ['(?:/[^/]+)*', '/a', '/a', 'a'],
    ['(?:([a-z]+)-?)+', 'a', 'a', 'a-'],
    ['(?:[a-z]+\\.){1,8}', 'a.', 'a', 'a.'],
    ['(?:ab?){0,100}', 'a', 'a', 'ab'],
    ['(?:[a-z]|%[0-9a-f]{2})*', 'a', 'a', '%2f'],
    ['(en|de|fr|es|it)?', 'en', 'en'],
    ['(?:(?!--).)+', 'a', 'a', 'a-'],
    ['(?<!\\.)', '', '.'],
    ['\\b', '', 'a-'],
  ],
};
const KINDS = Object.keys(PIECES) as (keyof typeof PIECES)[];
const NUMBERED: Piece[] = [
  ['/rN', '/rN'],
  ['/rN/', '/rN/'],
  ['-vN-', '-vN-'],
];
/** A random stretch repeats after so many characters, which makes it quicker to draw. */
const PERIOD = 4000;
const SPOILERS = ['', '', '!', '//', '/!/', '/a/a/a/a/a/a/a/a/a'];

export interface Draw {
  readonly syntax: Dialect;
  readonly source: Source;
  path(): string;
}

/** Patterns of everyday size, and long paths that match them or nearly do. */
export class Generator {
  constructor(private state: number) {}

  /** For more than one route, the pattern has an `N` for each route's number. */
  draw(routes: number): Draw {
    const kind = this.pick(KINDS);
    const pieces = Array.from({ length: 2 + this.below(routes > 1 ? 3 : 7) }, () =>
      this.pick(PIECES[kind]),
    );
    if (routes > 1) pieces.splice(1 + this.below(pieces.length), 0, this.pick(NUMBERED));
    let names = 0;
    const text = pieces.map(([source]) => source.replace('@', () => `p${names++}`)).join('');
    const path = (): string => this.path(pieces, routes);
    if (kind !== 'RegExp') return { syntax: kind, source: text, path };
    const framed = this.pick(['', '^']) + text + this.pick(['', '$', '$']);
    return { syntax: 'polaris', source: new RegExp(framed, this.pick(['', 'i'])), path };
  }

  /** Each piece's sample in turn, some of them drawn out, and perhaps a spoiler somewhere. */
  private path(pieces: readonly Piece[], routes: number): string {
    const parts = pieces.map(([, sample]) =>
      sample.includes('N') ? numbered(sample, this.pick([1, routes, routes])).join('') : sample,
    );
    const allUnits = pieces.flatMap(([, sample, ...units]) => [sample, ...units]).filter(Boolean);
    const stretches = 1 + this.below(3);
    const room = Math.floor((PATH_LENGTH - 20 - parts.join('').length) / stretches);
    for (let i = 0; i < stretches; i++) {
      const at = this.below(pieces.length);
      const [, , ...own] = pieces[at]!;
      const from = own.length > 0 && this.below(3) > 0 ? own : ['a', ...allUnits];
      const units = Array.from({ length: this.pick([1, 1, 2, 4]) }, () => this.pick(from));
      let stretch = '';
      while (stretch.length < Math.min(room, PERIOD))
        stretch += this.pick(units).replace('N', () => String(this.below(routes)));
      parts[at] += ''.padEnd(room, stretch);
    }
    parts.splice(this.below(parts.length + 1), 0, this.pick(SPOILERS));
    return parts.join('').replace(/^\/?/, '/');
  }

  private pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  private below(limit: number): number {
    this.state = (Math.imul(this.state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }
}
