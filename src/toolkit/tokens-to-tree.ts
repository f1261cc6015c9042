import { checkLength, checkNesting, checkRepeats } from '../syntax/limits';
import { withModifiers } from '../syntax/parameter';
import { readRegex } from '../syntax/regex';
import { choice, repeat, sequence, text, type Node } from '../tree/nodes';
import type { ParameterToken, Token } from './tokens';

export function toTree(tokens: readonly Token[]): Node {
  if (!Array.isArray(tokens)) throw new TypeError('tokens must be an array, as parse returns');
  return sequence(tokens.map(toNode));
}

/** What one value of a parameter matches. */
export function itemOf({ tokens, pattern }: ParameterToken): Node {
  return tokens ? toTree(tokens) : fromRegex(pattern);
}

function toNode(token: Token): Node {
  if (typeof token === 'string') return text(token);
  switch (token.type) {
    case 'parameter':
      return withModifiers(
        { type: 'capture', name: token.name, body: itemOf(token) },
        { ...token, separator: token.delimiter },
      );
    case 'group':
      return repeat(toTree(token.tokens), token.min, token.max, token.greedy);
    case 'choice':
      return choice(token.options.map(toTree));
    case 'regex':
      return fromRegex(token.pattern);
    default:
      throw new TypeError(`Unknown token ${JSON.stringify(token)}`);
  }
}

function fromRegex(pattern: string): Node {
  checkLength(pattern);
  checkNesting(pattern, '()');
  const node = readRegex(pattern, '', { pattern, offset: 0 }, () => undefined);
  checkRepeats(pattern, node);
  return node;
}
