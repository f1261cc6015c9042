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

// In the default syntax a class also matches the escapes of what it names, and knows Unicode.

const CLASS_OR_ESCAPE = /\[(?:\\.|[^\\\]])*\]|\\[pPu]\{[\w=]+\}|\\./gs;
const UNICODE_ESCAPE = /(?<!\\)(?:\\\\)*\\[pPu]\{/;
const BEYOND_ONE_UNIT = /[\u{10000}-\u{10ffff}]/u;
const MAY_LEAVE_ASCII = /[^ -~]|\\[sux0-7]/;
const NEGATED = /^(?:\[\^|\.)|(?<!\\)(?:\\\\)*\\[DSW]/;
/** What only a regex without the `u` flag allows: `\_`, and a `-` beside a set. */
const LOOSE_MEMBER = /(\\[pP]\{[\w=]+\}|\\[dDsSwW])(-?)|-(?=\\[pPdDsSwW])|\\([^A-Za-z\d])/gu;
/** Such a group runs natively, from its source. */
const INLINE_FLAGS = /\(\?[ims-]+:/;
const PERCENT = 0x25;
const MAX_CACHED = 256;

const cache = new Map<string, CharClass>();

/** As `readRegex`, for regex that stands in a string pattern. */
export function readPatternRegex(
  source: string,
  origin: Origin,
  namer: GroupNamer,
  { syntax, sensitive }: ReadOptions,
): Node {
  if (syntax !== 'polaris' || INLINE_FLAGS.test(source))
    return readRegex(source, '', origin, namer);
  // Without the `u` flag the parser misreads these, so it gets a stand-in of the same length.
  const masked = source.replace(CLASS_OR_ESCAPE, (lexeme) =>
    unicodeSource(lexeme) ? `[${'x'.repeat(lexeme.length - 2)}]` : lexeme,
  );
  return readRegex(masked, '', origin, namer, (start, end) =>
    readClass(source.slice(start, end), sensitive ? '' : 'i'),
  );
}

/** A class as the `u` flag wants it; undefined if it has no need of that flag, or is not valid. */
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
  const key = `${flags}/${written}`;
  if (!cache.has(key)) {
    if (cache.size >= MAX_CACHED) cache.clear();
    const source = unicodeSource(written);
    cache.set(key, source ? unicodeClass(written, source, flags) : ordinaryClass(written, flags));
  }
  return cache.get(key)!;
}

function ordinaryClass(written: string, flags: string): CharClass {
  const plain: CharClass = { type: 'class', source: written };
  // It names what it refuses, and takes or refuses an escape one code unit at a time.
  if (NEGATED.test(written)) return plain;
  const last = MAY_LEAVE_ASCII.test(written) ? LAST_IN_ONE_UNIT : LAST_ASCII;
  return addEscapes(plain, written, rangesOf(written, flags, last), flags);
}

function unicodeClass(written: string, source: string, flags: string): CharClass {
  const named = rangesOf(source, `${flags}u`, LAST_CODE_POINT);
  // With a bare `%`, `\P{Script=Greek}+` would take a Greek letter's escape piece by piece.
  const spellsPercent = !NEGATED.test(written) && written.includes('%');
  const raw = spellsPercent
    ? within(named, 0, LAST_IN_ONE_UNIT)
    : [...within(named, 0, PERCENT - 1), ...within(named, PERCENT + 1, LAST_IN_ONE_UNIT)];
  const node: EscapedClass = { type: 'class', source: classSource(raw), written };
  return addEscapes(node, written, named, flags);
}

/** Escapes that the class takes anyway are left out: a second way would make a RegExp backtrack. */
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
