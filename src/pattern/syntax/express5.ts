import type { pathToRegexp } from 'path-to-regexp';
import type { Node, ParamName } from '../tree/nodes';
import { checkNesting } from './limits';
import type { ReadOptions } from './options';
import { loadExpress5Parser } from './parsers';
import { PatternError } from './pattern-error';
import { readRegex } from './regex';

/** Thrown when Express 5 itself refuses a pattern. A plain `PatternError` may come from a limit of ours. */
export class Express5Refusal extends PatternError {}

/** The names that Express 5 gives to the groups of a RegExp. It also counts `\(` and `[(]`. */
export function express5GroupNames({ source }: RegExp): ParamName[] {
  let nextNumber = 0;
  const openings = source.matchAll(/\((?:\?<(.*?)>)?(?!\?)/g);
  return Array.from(openings, ([, name]) => name || nextNumber++);
}

/** Has Express 5's own compiler read the pattern. The result has no anchors or trailing slash. */
export function readExpress5(pattern: string, options: ReadOptions): Node {
  const { delimiter } = options;
  checkNesting(pattern, '{}');
  const { regexp, keys } = compile(pattern, options);
  let group = 0;
  return readRegex(regexp.source.slice(1, -1), regexp.flags, { pattern }, () => {
    const { name, type } = keys[group++]!;
    return type === 'param'
      ? { name, role: 'parameter' }
      : { name, role: type, splitAt: delimiter };
  });
}

/** Express 5's router drops a pattern's trailing slashes unless it is strict. */
export function loosen(pattern: string, { strict, delimiter }: ReadOptions): string {
  if (strict || pattern === delimiter) return pattern;
  let end = pattern.length;
  while (pattern[end - 1] === delimiter) end--;
  return pattern.slice(0, end);
}

function compile(
  pattern: string,
  { delimiter, express }: ReadOptions,
): ReturnType<typeof pathToRegexp> {
  const compiler = (express?.pathToRegexp ?? loadExpress5Parser()) as {
    pathToRegexp: typeof pathToRegexp;
  };
  try {
    return compiler.pathToRegexp(pattern, { delimiter, trailing: false });
  } catch (error) {
    const { message } = error as Error;
    // The compiler's message counts code points, whereas `PatternError` counts code units.
    const position = Number(/ at (?:index )?(\d+)/.exec(message)?.[1] ?? 0);
    const index = [...pattern].slice(0, position).join('').length;
    const mend = express
      ? 'Neither Express 5 nor Express 4 can read this. Put "\\" before a character that is meant literally.'
      : "Express 5 refuses this too. For *, :id? or :id(\\d+), use syntax 'polaris' or 'express4'.";
    throw new Express5Refusal(pattern, index, message, mend);
  }
}
