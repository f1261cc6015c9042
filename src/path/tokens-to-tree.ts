import { readPatternRegex } from '../pattern/syntax/classes';
import { checkLength, checkNesting, checkRepeats } from '../pattern/syntax/limits';
import type { ReadOptions } from '../pattern/syntax/options';
import { withModifiers } from '../pattern/syntax/parameter';
import { choice, repeat, sequence, text, type Node } from '../pattern/tree/nodes';
import type { ParameterToken, Token } from './tokens';

export function toTree(tokens: readonly Token[], options: ReadOptions): Node {
  if (!Array.isArray(tokens)) throw new TypeError('tokens must be an array, as parse returns');
  return sequence(tokens.map((token) => toNode(token, options)));
}

/** What one value of a parameter matches. */
export function itemOf({ tokens, pattern }: ParameterToken, options: ReadOptions): Node {
  return tokens ? toTree(tokens, options) : fromRegex(pattern, options);
}

function toNode(token: Token, options: ReadOptions): Node {
  if (typeof token === 'string') return text(token);
  switch (token.type) {
    case 'parameter':
      return withModifiers(
        { type: 'capture', name: token.name, body: itemOf(token, options) },
        { ...token, separator: token.delimiter },
      );
    case 'group':
      return repeat(toTree(token.tokens, options), token.min, token.max, token.greedy);
    case 'choice':
      return choice(token.options.map((option) => toTree(option, options)));
    case 'regex':
      return fromRegex(token.pattern, options);
    default:
      throw new TypeError(`Unknown token ${JSON.stringify(token)}`);
  }
}

function fromRegex(pattern: string, options: ReadOptions): Node {
  checkLength(pattern);
  checkNesting(pattern, '()');
  const node = readPatternRegex(pattern, { pattern, offset: 0 }, () => undefined, options);
  checkRepeats(pattern, node);
  return node;
}
