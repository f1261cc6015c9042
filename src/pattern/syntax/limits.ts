import type { Node } from '../tree/nodes';
import { canBeEmpty, childrenOf } from '../tree/query';
import { PatternError } from './pattern-error';

export const MAX_PATTERN_LENGTH = 8192;
const MAX_DEPTH = 64;
const MAX_UNROLLED_SIZE = 20_000;

export function checkLength(pattern: string): void {
  if (pattern.length <= MAX_PATTERN_LENGTH) return;
  const problem = `Pattern is longer than ${MAX_PATTERN_LENGTH} characters`;
  throw new PatternError(pattern, MAX_PATTERN_LENGTH, problem, 'Split it into an array of paths.');
}

export function checkDepth(pattern: string, index: number, depth: number): void {
  if (depth <= MAX_DEPTH) return;
  const problem = `Pattern is nested more than ${MAX_DEPTH} deep`;
  throw new PatternError(pattern, index, problem, 'Remove some of the groups.');
}

/** Runs ahead of the recursive parsers, which a deep pattern would overflow. */
export function checkNesting(pattern: string, brackets: '()' | '{}' | '[]'): void {
  // A class hides parentheses; to the other brackets it is nothing special.
  const lexemes = brackets === '()' ? /\\.|\[(?:\\.|[^\\\]])*\]|[()]/gs : /\\.|[{}[\]]/gs;
  let depth = 0;
  for (const { 0: lexeme, index } of pattern.matchAll(lexemes)) {
    if (lexeme === brackets[0]) checkDepth(pattern, index, ++depth);
    else if (lexeme === brackets[1] && depth > 0) depth--;
  }
}

/** The linear matcher unrolls counted repeats, so they must stay small. */
export function checkRepeats(pattern: string, root: Node): void {
  let budget = MAX_UNROLLED_SIZE + 8 * pattern.length;

  function spend(node: Node, copies: number): void {
    budget -= copies * (node.type === 'text' ? node.value.length : 1);
    if (budget < 0) {
      throw new PatternError(
        pattern,
        Math.max(0, pattern.search(/\{\d/)),
        'Pattern repeats too much to be matched safely',
        'Lower the counts, or write "+" and check the length in the handler.',
      );
    }
    for (const child of childrenOf(node)) spend(child, copies);
    if (node.type !== 'repeat') return;
    const count = node.max === Infinity ? node.min + Number(canBeEmpty(node.body)) : node.max;
    if (count > 1) spend(node.body, copies * (count - 1));
  }

  spend(root, 1);
}
