import { BoundedMap, getOrInsert } from '../maps';
import { charSet } from '../tree/char-set';
import {
  LAST_ASCII,
  LAST_CODE_POINT,
  LAST_IN_ONE_UNIT,
  classSource,
  rangesOf,
  within,
  type Range,
  type Ranges,
} from '../tree/code-points';
import { encoded } from '../tree/encodings';
import { isEscapedByClients, type EscapedClass } from '../tree/escapes';
import type { CharClass, Node } from '../tree/nodes';
import type { ReadOptions } from './options';
import { readRegex, type GroupNamer, type Origin } from './regex';

// In the default syntax, a class also matches the escapes of its characters, so `[a-z ]` takes
// `%20`. It may also name Unicode properties, although the pattern has no `u` flag.

const CLASS_OR_ESCAPE = /\[(?:\\.|[^\\\]])*\]|\\[pPu]\{[\w=]+\}|\\./gs;
const UNICODE_ESCAPE = /(?<!\\)(?:\\\\)*\\[pPu]\{/;
const BEYOND_ONE_UNIT = /[\u{10000}-\u{10ffff}]/u;
const MAY_LEAVE_ASCII = /[^ -~]|\\[sux0-7]/;
const NEGATED = /^(?:\[\^|\.)|(?<!\\)(?:\\\\)*\\[DSW]/;
/**
 * Finds what the `u` flag forbids in a class: a needless escape such as `\_`, or `-` beside `\d`.
 */
const LOOSE_MEMBER = /(\\[pP]\{[\w=]+\}|\\[dDsSwW])(-?)|-(?=\\[pPdDsSwW])|\\([^A-Za-z\d])/gu;
/**
 * A group such as `(?i:…)` is run natively from its source, so its classes must stay as written.
 */
const INLINE_FLAGS = /\(\?[ims-]+:/;
const PERCENT = 0x25;

const cache = new BoundedMap<CharClass>(256);

/** Reads a piece of regex that stands inside a string pattern. */
export function readPatternRegex(
  source: string,
  origin: Origin,
  namer: GroupNamer,
  { syntax, sensitive }: ReadOptions,
): Node {
  if (syntax !== 'polaris' || INLINE_FLAGS.test(source))
    return readRegex(source, '', origin, namer);
  // Without the `u` flag the parser misreads `\p{L}`, so we give it a dummy class of the same length.
  const masked = source.replace(CLASS_OR_ESCAPE, (lexeme) =>
    unicodeSource(lexeme) ? `[${'x'.repeat(lexeme.length - 2)}]` : lexeme,
  );
  return readRegex(masked, '', origin, namer, (start, end) =>
    readClass(source.slice(start, end), sensitive ? '' : 'i'),
  );
}

/**
 * Rewrites a class for the `u` flag. Gives undefined if it does not need the flag or is invalid.
 */
export function unicodeSource(written: string): string | undefined {
  const namesPairs = /^\[(?!\^)/.test(written) && BEYOND_ONE_UNIT.test(written);
  if (!namesPairs && !UNICODE_ESCAPE.test(written)) return undefined;
  const source = written.replace(LOOSE_MEMBER, (_, set = '', dash?: string, escaped?: string) =>
    escaped ? `\\u{${escaped.codePointAt(0)!.toString(16)}}` : set + (dash === '' ? '' : '\\-'),
  );
  try {
    new RegExp(source, 'u');
    return source;
  } catch {
    return undefined;
  }
}

function readClass(written: string, flags: string): CharClass {
  return getOrInsert(cache, `${flags}/${written}`, () => {
    const source = unicodeSource(written);
    return source ? unicodeClass(written, source, flags) : ordinaryClass(written, flags);
  });
}

function ordinaryClass(written: string, flags: string): CharClass {
  const plain: CharClass = { type: 'class', source: written };
  // A class such as `[^/]` gets no escapes: it sees `%20` as three characters.
  if (NEGATED.test(written)) return plain;
  const last = MAY_LEAVE_ASCII.test(written) ? LAST_IN_ONE_UNIT : LAST_ASCII;
  return addEscapes(plain, written, rangesOf(written, flags, last), flags);
}

function unicodeClass(written: string, source: string, flags: string): CharClass {
  const named = rangesOf(source, `${flags}u`, LAST_CODE_POINT);
  // If it could take a bare `%`, `\P{Script=Greek}+` would take a Greek letter's escape in pieces.
  const spellsPercent = !NEGATED.test(written) && written.includes('%');
  const raw = spellsPercent
    ? within(named, 0, LAST_IN_ONE_UNIT)
    : [...within(named, 0, PERCENT - 1), ...within(named, PERCENT + 1, LAST_IN_ONE_UNIT)];
  const node: EscapedClass = { type: 'class', source: classSource(raw), written };
  return addEscapes(node, written, named, flags);
}

/** Adds only the escapes that the class cannot take already, or a RegExp would backtrack. */
function addEscapes(node: CharClass, written: string, named: Ranges, flags: string): CharClass {
  const raw = charSet(node.source, flags);
  const takes = (units: string): boolean => [...units].every((unit) => raw.has(unit.charCodeAt(0)));
  const escaped: Range[] = [];
  for (const [first, last] of within(named, 0, LAST_ASCII)) {
    for (let code = first; code <= last; code++) {
      const character = String.fromCharCode(code);
      if (isEscapedByClients(character) && !takes(encodeURIComponent(character)))
        escaped.push([code, code]);
    }
  }
  const takesEveryEscape = takes('%0123456789ABCDEF') && node.source === written;
  if (!takesEveryEscape) escaped.push(...within(named, LAST_ASCII + 1, LAST_CODE_POINT));
  if (escaped.length === 0) return node;
  const withThem: EscapedClass = { ...node, written, escapes: encoded(escaped) };
  return withThem;
}
