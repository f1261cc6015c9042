import { unicodeSource } from './classes';
import type { ReadOptions } from './options';
import { pointAt } from './pattern-error';
import { Scanner } from './scanner';

// A doubtful pattern can be read, but almost surely not as its author meant. A false alarm is worse
// than a miss, so where only a word shows the intent, as `splat` does in `/auth*splat`, we warn
// only for a short list of words.

interface Doubt {
  readonly index: number;
  readonly problem: string;
  readonly mend: string;
}

/** `signs` is the pattern with its escapes, classes, quoted names and constraints blanked out. */
type Check = (signs: string, pattern: string) => Doubt | undefined;

const NAME = String.raw`(?:\p{ID_Continue}+|"#*")`;
const PARAMETER = new RegExp(`:${NAME}`, 'u');
const GROUP_AFTER_WORD = /(?<=[\p{L}\d])\((?![?.-])((?:[^()/|]|\(#*\))*)\)(?![?*+{])/gu;
const ADJACENT_PARAMETERS = new RegExp(`:(${NAME})(?=:(${NAME})(?![\\p{ID_Continue}(]))`, 'gu');
const NUMBER_AS_NAME = /(?<=[\p{L}\d)]):(\d+)(?![\p{ID_Continue}(])|(?<=\d):(\d\w*)(?![\w(])/gu;
const STAR_AND_WORD = new RegExp(
  `(?<=[\\p{L}\\d_}-])(?<!:${NAME})\\*([A-Za-z_]\\w*|"#*")(?=$|[/}|])`,
  'gu',
);
const NAMED_WILDCARD = /(?<!:\w+)\*([A-Za-z_]\w*|"[^"]*")(?=$|[/{}])/g;
const HYPHENATED_NAME = /:([A-Za-z_]\w*)((?:-[A-Za-z]+)+)(?=$|[/?+*(){}|]|[.-]:|\.\w)/g;
const ESCAPE = /\\([pP](?:\{[^}]*\}|[A-Z]))|\\./gs;

const WILDCARD_NAME =
  /^(?:".*"|\w*(?:splats?|paths?|wildcard)|rest|any|anything|all|catch_?all|everything|params?|args|slugs?|segments|parts|tail|remainder|suffix|star|wild|glob|route|url|uri|name|file|(?:file|path)_?name)$/i;
const END_OF_NAME = /-(?:ids?|uu?id|guid|name|slug|key|code|number|num|token|type|hash|sha)$/i;
const WHOLE_NAME = /^(?:id|uuid|slug)$|[a-z]I[dD]$|_id$/;

const CHECKS: readonly Check[] = [
  literalParentheses,
  numberAsName,
  adjacentParameters,
  starInSegment,
  hyphenatedName,
  unknownProperty,
];

/** Gives a warning, laid out as a `PatternError` is, if a readable pattern is doubtful. */
export function doubtAbout(pattern: string, { syntax }: ReadOptions): string | undefined {
  if (syntax === 'express4') return express5Habit(pattern);
  // Most patterns have only text and whole-segment parameters, and need no further check.
  if (syntax !== 'polaris' || !/[(*]|[^/]:|:\w+-/.test(pattern)) return undefined;
  const signs = signsOf(pattern);
  for (const check of CHECKS) {
    const doubt = check(signs, pattern);
    if (doubt) return pointAt(pattern, doubt.index, doubt.problem, doubt.mend);
  }
  return undefined;
}

/** Finds Express 5's syntax, such as `/files/*path` or `/a{/:id}`, in an Express 4 pattern. */
function express5Habit(pattern: string): string | undefined {
  // A pattern with signs that Express 5 refuses, or with a backslash, was written for Express 4.
  if (!/[*{]/.test(pattern) || /[()[\]?+\\]/.test(pattern)) return undefined;
  const wildcards = [...pattern.matchAll(NAMED_WILDCARD)];
  const found =
    /\{(?:\/|[^{}]*[:*][A-Za-z_])/.exec(pattern) ??
    wildcards.find(([, name]) => WILDCARD_NAME.test(name!));
  if (!found) return undefined;
  const meaning =
    found[0][0] === '{'
      ? 'braces are text'
      : `${found[0]} is a wildcard and then the text ${found[1]}`;
  const problem = `This is Express 5's syntax, but the router reads Express 4's, in which ${meaning}`;
  const value =
    wildcards.length > 0 ? ' and read the wildcard by its number, as in req.params[0]' : '';
  return pointAt(pattern, found.index, problem, `Write ${inExpress4Syntax(pattern)}${value}`);
}

function inExpress4Syntax(pattern: string): string {
  let written = pattern.replace(NAMED_WILDCARD, '*').replaceAll('{*}', '*');
  for (let group; (group = /\{([^{}]*)\}/.exec(written));) {
    const before = written.slice(0, group.index);
    const inside = group[1]!;
    // Express 4 itself turns `/(` into `/(?:`, and would take `(?:a` for a parameter named a.
    const opening = before.endsWith('/') || /^\w/.test(inside) ? '(' : '(?:';
    const part = /^[/.]?:\w+$/.test(inside) ? inside : `${opening}${inside})`;
    written = `${before}${part}?${written.slice(group.index + group[0].length)}`;
  }
  return written;
}

/** Puts `#` for each character of an escape, a class, a quoted name or a constraint. */
function signsOf(pattern: string): string {
  const scanner = new Scanner(pattern);
  const blank = (hidden: string): string => '#'.repeat(hidden.length);
  let signs = '';
  while (scanner.peek() !== '') {
    const hidden = scanner.take(/\\[pPu]\{\w*\}|\\.|\[(?:\\.|[^\\\]])*\]|(?<=\(\?):/sy)?.[0];
    const named = hidden ? null : scanner.take(/[:*]"((?:\\.|[^"\\])*)"|:\p{ID_Continue}+/suy);
    if (hidden) signs += blank(hidden);
    else if (!named) signs += scanner.character();
    else signs += named[1] === undefined ? named[0] : `${named[0][0]}"${blank(named[1])}"`;
    if (named?.[0][0] === ':' && scanner.sees(/\((?!\?<?[=!])/y))
      signs += `(${blank(scanner.parenthesised(0))})`;
  }
  return signs;
}

/** Finds parentheses that were meant as text, as in `/Products(:id)`. */
function literalParentheses(signs: string, pattern: string): Doubt | undefined {
  for (const { 0: group, 1: inside = '', index } of signs.matchAll(GROUP_AFTER_WORD)) {
    if (!PARAMETER.test(inside)) continue;
    const written = pattern.slice(index + 1, index + group.length - 1);
    return {
      index,
      problem: 'These parentheses make a group, so those of a URL end up in the parameter',
      mend: `For the parentheses themselves, write \\(${written}\\)`,
    };
  }
  return undefined;
}

/** Finds a colon before a number, as in `/at/12:30`. */
function numberAsName(signs: string): Doubt | undefined {
  for (const { 0: parameter, index } of signs.matchAll(NUMBER_AS_NAME)) {
    if (isInHost(signs, index)) continue;
    return {
      index,
      problem: `${parameter} is a parameter named ${parameter.slice(1)}, not text`,
      mend: `For the text, write \\${parameter}`,
    };
  }
  return undefined;
}

/** Finds two parameters side by side, as in `/customers/:id:mutate`. */
function adjacentParameters(signs: string, pattern: string): Doubt | undefined {
  for (const { 0: first, 2: name = '', index: start } of signs.matchAll(ADJACENT_PARAMETERS)) {
    const index = start + first.length;
    if (/^\d+$/.test(name) && isInHost(signs, index)) continue;
    const second = pattern.slice(index, index + 1 + name.length);
    return {
      index,
      problem: `${second} is a second parameter, and the one before it gets a single character`,
      mend: `For the text, write \\${second} and for a colon between two parameters, \\:${second}`,
    };
  }
  return undefined;
}

/** Finds a named wildcard in the middle of a segment, as in `/auth*splat`. */
function starInSegment(signs: string, pattern: string): Doubt | undefined {
  for (const { 0: found, 1: word = '', index } of signs.matchAll(STAR_AND_WORD)) {
    if (!WILDCARD_NAME.test(word) || isInGroup(signs, index)) continue;
    const wildcard = pattern.slice(index, index + found.length);
    return {
      index,
      problem: `Inside a segment, ${wildcard} is a wildcard and then the text ${wildcard.slice(1)}`,
      mend: `For a named wildcard, write /${wildcard} or {${wildcard}} and for the text, (.*)${wildcard.slice(1)}`,
    };
  }
  return undefined;
}

/** Finds a name that seems to go on after a hyphen, as in `/orgs/:org-id`. */
function hyphenatedName(signs: string): Doubt | undefined {
  for (const { 1: name = '', 2: rest = '', index } of signs.matchAll(HYPHENATED_NAME)) {
    if (!END_OF_NAME.test(rest) || WHOLE_NAME.test(name)) continue;
    return {
      index: index + 1 + name.length,
      problem: `A name ends at a hyphen, so this is :${name} and then the text ${rest}`,
      mend: `For one parameter, write :"${name}${rest}" and for the text, :${name}\\${rest}`,
    };
  }
  return undefined;
}

/** Finds a misspelt Unicode property, as in `/:name(\p{Letters}+)`. */
function unknownProperty(_signs: string, pattern: string): Doubt | undefined {
  for (const { 0: escape, 1: property, index } of pattern.matchAll(ESCAPE)) {
    if (!property || unicodeSource(escape)) continue;
    return {
      index,
      problem: `${escape} is no Unicode property, so it stands for the text ${property}`,
      mend: 'Name one as a RegExp does, such as \\p{L} or \\p{Script=Greek}',
    };
  }
  return undefined;
}

function isInHost(signs: string, index: number): boolean {
  const alternative = signs.slice(signs.lastIndexOf('|', index) + 1, index);
  return /^(?:[^/]*\/\/)?[^/]*$/.test(alternative);
}

/** Inside parentheses, a star may be the quantifier of a regex. */
function isInGroup(signs: string, index: number): boolean {
  const before = signs.slice(0, index);
  return before.split('(').length > before.split(')').length;
}
