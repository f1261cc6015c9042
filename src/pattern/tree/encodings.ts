import { getOrInsert } from '../maps';
import {
  LAST_ASCII,
  LAST_CODE_POINT,
  LAST_IN_ONE_UNIT,
  classSource,
  shifted,
  within,
  type Ranges,
} from './code-points';
import { choice, itemsOf, lookahead, optionsOf, sequence, text, type Node } from './nodes';
import { childrenOf } from './query';

// Builds the tree for characters that a path spells with several code units: `é` as `%C3%A9`.

/**
 * A group of bits in a code point, such as one hex digit. `spell` gives a node that matches any of
 * `values` there.
 */
interface Digit {
  readonly bits: number;
  readonly spell: (values: readonly number[]) => Node;
}

interface Encoding {
  readonly first: number;
  readonly last: number;
  /** The code point whose digits are all zero. */
  readonly zero: number;
  /** The most significant digit comes first. */
  readonly digits: readonly Digit[];
}

/** Past this many nodes, a set is tested in a lookahead. */
const MAX_INLINE_SIZE = 80;

const CONTINUATION = [hexDigit(2, 0x8, '%'), hexDigit(4)];

const UTF8_ESCAPES: readonly Encoding[] = [
  utf8(0, LAST_ASCII, [hexDigit(3, 0x0, '%'), hexDigit(4)], 0),
  utf8(0x80, 0x7ff, [hexDigit(1, 0xc, '%'), hexDigit(4)], 1),
  utf8(0x800, LAST_IN_ONE_UNIT, [hexDigit(0, 0xe, '%'), hexDigit(4)], 2),
  utf8(0x10000, LAST_CODE_POINT, [hexDigit(0, 0xf, '%'), hexDigit(3)], 3),
];

const SURROGATE_PAIR: Encoding = {
  first: 0x10000,
  last: LAST_CODE_POINT,
  zero: 0x10000,
  digits: [surrogate(0xd800), surrogate(0xdc00)],
};

/** Matches one of the characters, percent-escaped in either hex case or as a surrogate pair. */
export function encoded(characters: Ranges): Node {
  const used = [...UTF8_ESCAPES, SURROGATE_PAIR].filter(
    ({ first, last }) => within(characters, first, last).length > 0,
  );
  const exact = behindPercent(
    used.map(({ first, last, zero, digits }) =>
      spellOut(shifted(within(characters, first, last), -zero), digits),
    ),
  );
  if (sizeOf(exact) <= MAX_INLINE_SIZE) return exact;
  // `\p{L}` has thousands of nodes, which `{1,64}` would copy. A lookahead is planned only once.
  const anyCharacter = used.map(({ digits }) => spellOut([[0, countOf(digits) - 1]], digits));
  return sequence([lookahead(exact), behindPercent(anyCharacter)]);
}

/** Matches the numbers digit by digit. Values that allow the same later digits share a branch. */
function spellOut(numbers: Ranges, [digit, ...lower]: readonly Digit[]): Node {
  if (digit === undefined) return sequence([]);
  const step = countOf(lower);
  const branches = new Map<string, { values: number[]; rest: Ranges }>();
  for (let value = 0; value < 2 ** digit.bits; value++) {
    const rest = shifted(within(numbers, value * step, (value + 1) * step - 1), -value * step);
    if (rest.length === 0) continue;
    getOrInsert(branches, String(rest), () => ({ values: [], rest })).values.push(value);
  }
  return behindPercent(
    [...branches.values()].map(({ values, rest }) =>
      sequence([digit.spell(values), spellOut(rest, lower)]),
    ),
  );
}

/** Makes a choice with the leading `%` factored out, so that the options start differently. */
function behindPercent(nodes: readonly Node[]): Node {
  const escaped: Node[] = [];
  const others: Node[] = [];
  for (const option of nodes.flatMap(optionsOf)) {
    const [first, ...rest] = itemsOf(option);
    if (first?.type !== 'text' || first.value[0] !== '%') others.push(option);
    else escaped.push(...optionsOf(sequence([text(first.value.slice(1)), ...rest])));
  }
  return choice(escaped.length > 0 ? [sequence([text('%'), choice(escaped)]), ...others] : others);
}

function countOf(digits: readonly Digit[]): number {
  return 2 ** digits.reduce((bits, digit) => bits + digit.bits, 0);
}

function sizeOf(node: Node): number {
  return childrenOf(node).reduce((size, child) => size + sizeOf(child), 1);
}

function utf8(first: number, last: number, lead: Digit[], continuations: number): Encoding {
  const rest = Array.from({ length: continuations }, () => CONTINUATION).flat();
  return { first, last, zero: 0, digits: [...lead, ...rest] };
}

function hexDigit(bits: number, base = 0, before = ''): Digit {
  const spell = (values: readonly number[]): Node => {
    const lower = values.map((value) => (base + value).toString(16)).join('');
    const members = lower + lower.replace(/\d/g, '').toUpperCase();
    const source = `[${members.replace('0123456789', '0-9').replace('abcdefABCDEF', 'a-fA-F')}]`;
    return sequence([text(before), members.length > 1 ? { type: 'class', source } : text(members)]);
  };
  return { bits, spell };
}

function surrogate(base: number): Digit {
  const spell = (values: readonly number[]): Node => {
    const firsts = values.filter((value, i) => values[i - 1] !== value - 1);
    const lasts = values.filter((value, i) => values[i + 1] !== value + 1);
    const ranges: Ranges = firsts.map((first, i) => [first, lasts[i]!]);
    return { type: 'class', source: classSource(shifted(ranges, base)) };
  };
  return { bits: 10, spell };
}
