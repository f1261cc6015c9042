import { START, sequence, type Node, type Tree } from '../tree/nodes';
import { express4GroupNames, readExpress4, readExpress4Body } from './express4';
import { express5GroupNames, loosen, readExpress5 } from './express5';
import { frame, framePolaris } from './frame';
import { checkLength, checkNesting, checkRepeats } from './limits';
import type { ReadOptions } from './options';
import { readPolaris } from './polaris';
import { readRegex } from './regex';
import { checkName } from './scanner';

export type PatternSource = string | RegExp;

/** A string pattern, a RegExp, or an array of these. */
export type Path = PatternSource | readonly Path[];

/** `instanceof` would miss a RegExp from another realm, such as a test runner's sandbox. */
export function isRegExp(value: unknown): value is RegExp {
  return Object.prototype.toString.call(value) === '[object RegExp]';
}

/** Lists the strings and RegExps of a path. Throws a `TypeError` if it holds anything else. */
export function membersOf(path: Path): PatternSource[] {
  const members = ([path] as unknown[]).flat(Infinity);
  if (members.every((member) => typeof member === 'string' || isRegExp(member))) return members;
  throw new TypeError('path must be a string, array of strings, or regular expression');
}

/** Reads a pattern into a tree, with its anchors and trailing slash. Throws `PatternError`. */
export function readTree(source: PatternSource, options: ReadOptions): Tree {
  if (typeof source !== 'string') return readRegExp(source, options);
  return textTree(readFramed(source, options), options);
}

/** Reads a string pattern without anchors or a trailing delimiter of its own. */
export function readBody(pattern: string, options: ReadOptions): Node {
  checkLength(pattern);
  // Express 5 has no counts such as `{3}`, so there are no repeats to check.
  if (options.syntax === 'express5') return readExpress5(pattern, options);
  const body = (options.syntax === 'express4' ? readExpress4Body : readPolaris)(pattern, options);
  checkRepeats(pattern, body);
  return body;
}

export function textTree(root: Node, options: ReadOptions): Tree {
  return { root, flags: options.sensitive ? '' : 'i', matchesEscapes: !options.express };
}

function readFramed(pattern: string, options: ReadOptions): Node {
  checkLength(pattern);
  if (options.syntax === 'express5')
    return frame(readBody(loosen(pattern, options), options), options);
  const hasExpress4Frame =
    options.syntax === 'express4' && options.start && !options.endsWith.length;
  if (!hasExpress4Frame) return framePolaris(readBody(pattern, options), options);
  const root = readExpress4(pattern, options);
  checkRepeats(pattern, root);
  return root;
}

function readRegExp(regexp: RegExp, options: ReadOptions): Tree {
  const { source, flags } = regexp;
  const { syntax, express } = options;
  checkLength(source);
  checkNesting(source, '()');
  if (flags.includes('v')) checkNesting(source, '[]');
  const stockNames =
    express &&
    (syntax === 'express4' ? express4GroupNames(regexp, options) : express5GroupNames(regexp));
  let nextNumber = 0;
  const body = readRegex(source, flags, { pattern: source, offset: 0 }, ({ name, start }) => {
    if (stockNames) return { name: stockNames.shift() };
    if (name !== null && syntax === 'polaris') checkName(name, source, start);
    return { name: name ?? nextNumber++ };
  });
  checkRepeats(source, body);
  const root = express && flags.includes('y') ? sequence([START, body]) : body;
  return { root, flags: flags.replace(/[^iuv]/g, ''), matchesEscapes: false };
}
