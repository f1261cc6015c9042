import type { ReadOptions } from '../pattern/syntax/options';
import { PatternError } from '../pattern/syntax/pattern-error';
import { readBody } from '../pattern/syntax/read';
import { isEscapedClass } from '../pattern/tree/escapes';
import { itemsOf, mapLeaves, type Capture, type Node, type Repeat } from '../pattern/tree/nodes';
import { toSource } from '../pattern/tree/print';
import { capturesOf, contains, isOptional } from '../pattern/tree/query';
import { toReadOptions, type PathOptions } from './options';
import { keysOf, type Key, type ParameterToken, type Token } from './tokens';

/** Takes a pattern apart. Throws `PatternError`. */
export function parse(pattern: string, options?: PathOptions): Token[] {
  if (typeof pattern !== 'string') throw new TypeError('pattern must be a string');
  const readOptions = toReadOptions(options);
  const body = readBody(pattern, readOptions);
  if (contains(body, ({ type }) => type === 'backreference')) {
    const index = Math.max(0, pattern.search(/\\[1-9k]/));
    const mend = 'Use match or pathToRegexp for this pattern, or compare the values in code.';
    throw new PatternError(pattern, index, 'A backreference cannot be split into tokens', mend);
  }
  return toTokens(body, readOptions);
}

function toTokens(node: Node, options: ReadOptions): Token[] {
  const tokens: Token[] = [];
  for (const item of itemsOf(node)) {
    const token = toToken(item, options);
    const before = tokens.at(-1);
    const takesPrefix =
      item.type === 'capture' &&
      typeof before === 'string' &&
      options.prefixes.includes(before.at(-1)!);
    if (!takesPrefix) {
      tokens.push(token);
      continue;
    }
    tokens.splice(-1, 1, ...(before.length > 1 ? [before.slice(0, -1)] : []));
    tokens.push({ ...(token as ParameterToken), prefix: before.at(-1)! });
  }
  return tokens;
}

function toToken(node: Node, options: ReadOptions): Token {
  switch (node.type) {
    case 'text':
      return node.value;
    case 'capture':
      return toParameter(node, options);
    case 'repeat':
      return toGroup(node, options);
    case 'choice':
      return { type: 'choice', options: node.options.map((option) => toTokens(option, options)) };
    default:
      return { type: 'regex', pattern: asWritten(node) };
  }
}

function toParameter(capture: Capture, options: ReadOptions): ParameterToken {
  const item = capture.repeats?.item ?? capture.body;
  return {
    type: 'parameter',
    name: capture.name ?? '',
    prefix: '',
    delimiter: capture.repeats?.separator ?? options.delimiter,
    optional: false,
    repeat: Boolean(capture.repeats),
    pattern: asWritten(item),
    ...(capturesOf(item).length > 0 && { tokens: toTokens(item, options) }),
  };
}

/** Writes regex source in which `\p{L}` stays as written, rather than as hundreds of ranges. */
function asWritten(node: Node): string {
  return toSource(
    mapLeaves(node, (leaf) => (isEscapedClass(leaf) ? { ...leaf, source: leaf.written } : leaf)),
  );
}

function toGroup(node: Repeat, options: ReadOptions): Token {
  const { min, max, greedy } = node;
  const tokens = toTokens(node.body, options);
  const [only] = tokens;
  const isLoneParameter =
    tokens.length === 1 && typeof only === 'object' && only.type === 'parameter';
  if (isLoneParameter && isOptional(node) && greedy) return { ...only, optional: true };
  return { type: 'group', tokens, min, max, greedy };
}

/** Gives a key for each capture of a tree, in the order of the captures. */
export function keysOfTree(root: Node, options: ReadOptions): Key[] {
  const described = keysOf(toTokens(root, options));
  let next = 0;
  return capturesOf(root).map((capture) => {
    // A group inside a lookaround has no token, so its key is made from the capture alone.
    const isDescribed = described[next]?.name === (capture.name ?? '');
    return isDescribed ? described[next++]! : keysOf([toParameter(capture, options)], true)[0]!;
  });
}
