import type pathToRegexp from 'path-to-regexp-express4';
import { ANY, END, START, repeat, sequence, type Node, type ParamName } from '../tree/nodes';
import { checkNesting } from './limits';
import type { ReadOptions } from './options';
import { loadExpress4Parser } from './parsers';
import { readRegex, regexError } from './regex';

// Matches the three groups that path-to-regexp 0.1 writes for a parameter with no constraint.
const PLAIN_PARAMETER = /^\((?:\[\^\/(?:\\\.)?\]|\(\?:\(\?!\\\/\|.*\)\.\))\+\?\)$/s;

/** Express 4 runs no RegExp for a lone `*`, so that pattern matches line breaks too. */
const WHOLE_PATH = sequence([
  START,
  { type: 'capture', name: 0, body: repeat(ANY, 0, Infinity) },
  END,
]);

/** Express 4's own compiler reads the path, so that every quirk carries over. */
export function readExpress4(
  path: string | readonly (string | RegExp)[],
  options: ReadOptions,
): Node {
  return path === '*' && options.express ? WHOLE_PATH : read(path, options, (source) => source);
}

/** The names that Express 4 gives to the groups of a RegExp, in order. It may miscount them. */
export function express4GroupNames(regexp: RegExp, options: ReadOptions): ParamName[] {
  const keys: { name: ParamName }[] = [];
  compilerOf(options)(regexp, keys, options);
  return keys.map(({ name }) => name);
}

function compilerOf({ express }: ReadOptions): typeof pathToRegexp {
  return (express?.pathToRegexp as typeof pathToRegexp | undefined) ?? loadExpress4Parser();
}

/** Reads a pattern as Express 4 does, but without the anchors and the optional trailing slash. */
export function readExpress4Body(pattern: string, options: ReadOptions): Node {
  return read(pattern, { ...options, strict: true, end: true }, (source) => source.slice(1, -1));
}

function read(
  path: string | readonly (string | RegExp)[],
  options: ReadOptions,
  trim: (source: string) => string,
): Node {
  const pattern = String(path);
  checkNesting(pattern, '()');
  const keys: { name: ParamName }[] = [];
  let source: string;
  try {
    source = trim(compilerOf(options)(path, keys, options).source);
  } catch (error) {
    throw regexError(pattern, suspectIndex(pattern), error as Error);
  }
  let group = 0;
  return readRegex(source, '', { pattern }, ({ raw }) => ({
    name: keys[group++]?.name,
    role: PLAIN_PARAMETER.test(raw) ? 'parameter' : undefined,
  }));
}

/** Guesses where an error lies, which the compiler does not say: at a lone bracket, `+` or `?`. */
function suspectIndex(pattern: string): number {
  const open: number[] = [];
  for (const { 0: lexeme, index } of pattern.matchAll(/\\.|\[(?:\\.|[^\\\]])*\]|[()[]/gs)) {
    if (lexeme === '(') open.push(index);
    else if (lexeme === '[' || (lexeme === ')' && open.pop() === undefined)) return index;
  }
  return open.pop() ?? Math.max(0, pattern.search(/(?<=^|[(|+?])\+|(?<=^|\|)\?/));
}
