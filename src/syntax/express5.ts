import { pathToRegexp } from 'path-to-regexp';
import type { Node } from '../tree/nodes';
import { checkNesting } from './limits';
import type { ReadOptions } from './options';
import { PatternError } from './pattern-error';
import { readRegex } from './regex';

/** Express 5's own compiler reads the pattern. The result has no frame. */
export function readExpress5(pattern: string, { delimiter }: ReadOptions): Node {
  checkNesting(pattern, '{}');
  const { regexp, keys } = compile(pattern, delimiter);
  let group = 0;
  return readRegex(regexp.source.slice(1, -1), '', { pattern }, () => {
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

function compile(pattern: string, delimiter: string): ReturnType<typeof pathToRegexp> {
  try {
    return pathToRegexp(pattern, { delimiter, trailing: false });
  } catch (error) {
    const { message } = error as Error;
    // The message counts code points.
    const position = Number(/ at index (\d+)/.exec(message)?.[1] ?? 0);
    const index = [...pattern].slice(0, position).join('').length;
    const mend =
      "Express 5 refuses this too. For *, :id? or :id(\\d+), use syntax 'polaris' or 'express4'.";
    throw new PatternError(pattern, index, message, mend);
  }
}
