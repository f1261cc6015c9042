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

/** Checks the depth of brackets before a recursive parser can overflow the stack on them. */
export function checkNesting(pattern: string, brackets: '()' | '{}' | '[]'): void {
  // Parentheses inside a class such as `[(]` do not count. Braces and square brackets always do.
  const lexemes = brackets === '()' ? /\\.|\[(?:\\.|[^\\\]])*\]|[()]/gs : /\\.|[{}[\]]/gs;
  let depth = 0;
  for (const { 0: lexeme, index } of pattern.matchAll(lexemes)) {
    if (lexeme === brackets[0]) checkDepth(pattern, index, ++depth);
    else if (lexeme === brackets[1] && depth > 0) depth--;
  }
}

/** Limits counts such as `(ab){1000}`, since the linear matcher writes out every repetition. */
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
