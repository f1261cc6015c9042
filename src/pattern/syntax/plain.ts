import { MAX_PATTERN_LENGTH } from './limits';
import type { ReadOptions } from './options';

/**
 * A pattern of literal segments and whole-segment parameters, such as `/users/:id`. Most routes are
 * plain. They mean the same in every syntax, and are indexed and matched without a tree.
 */
export interface PlainPattern {
  /** The text before, between and after the parameters. */
  readonly literals: readonly string[];
  readonly names: readonly string[];
}

const PLAIN = /^(?:\/(?:[\w.~@,;=&-]+|:(?!__proto__)[A-Za-z_]\w*))*\/?$/;

export function readPlain(pattern: string, options: ReadOptions): PlainPattern | undefined {
  if (pattern === '' || pattern.length > MAX_PATTERN_LENGTH || !PLAIN.test(pattern))
    return undefined;
  // Express 5 keeps the slash of a root route, so that it also matches "//".
  const keepsSlash =
    options.strict || (pattern === '/' && options.end && options.syntax === 'express5');
  const pieces = (keepsSlash ? pattern : pattern.replace(/\/$/, '')).split(/:(\w+)/);
  return {
    // `filter` leaves spare capacity in its result, which `slice` frees.
    literals: pieces.filter((_, i) => i % 2 === 0).slice(),
    names: pieces.filter((_, i) => i % 2 === 1).map(asPropertyKey),
  };
}

/** Gives V8's interned copy of the name, under which it can store a param without a lookup. */
function asPropertyKey(name: string): string {
  return Object.keys({ [name]: true })[0]!;
}
