import { hasFixedCountOf, hasFixedLength } from '../tree/count';
import {
  ANY,
  choice,
  itemsOf,
  lookahead,
  optional,
  optionsOf,
  repeat,
  repeatedCapture,
  sequence,
  text,
} from '../tree/nodes';
import type { Capture, Node } from '../tree/nodes';
import { anyBut } from '../tree/print';
import { capturesOf, isAnchor } from '../tree/query';
import { readPatternRegex } from './classes';
import type { ReadOptions } from './options';
import type { Origin } from './regex';

// What the parameters and wildcards of the default syntax match.

/**
 * What a parameter with no constraint matches. It stops at a delimiter. As in Express 4.22, a
 * parameter that follows a dot also stops at a dot, and any other stops at `divider`: the `-` in
 * `/:from-:to`.
 */
export function plainParameter(afterDot: boolean, divider: string, options: ReadOptions): Node {
  const isShort = divider.length === 1 && /[\w!$&'()*+,\-.:;=@~]/.test(divider);
  const stop = afterDot ? '.' : isShort ? divider : '';
  const character = anyInSegment(stop, options);
  const step = stop || !divider ? character : sequence([lookahead(text(divider), true), character]);
  return repeat(step, 1, Infinity, false);
}

/**
 * What a parameter matches after another in its segment. `head` is the segment so far. The
 * parameter may hold `divider` only if the split is certain anyway, as in `/:id(\d+)-:name`.
 */
export function laterParameter(
  head: Node,
  afterDot: boolean,
  divider: string,
  options: ReadOptions,
): Node {
  const closing = textOf(itemsOf(head).at(-1));
  // In either case the head can end at only one place in a given segment.
  const hasOneEnd =
    hasFixedLength(head) || [...new Set(closing)].some((each) => hasFixedCountOf(each, head));
  if (hasOneEnd) return plainParameter(false, '', options);
  if (!afterDot || closing.length < 2) return plainParameter(afterDot, divider, options);
  // A lookbehind, unlike a lookahead, makes `/:a...:b` split `a....b` at the last three dots.
  const noDivider: Node = { type: 'look', body: text(closing), behind: true, negate: true };
  return repeat(sequence([anyInSegment('', options), noDivider]), 1, Infinity, false);
}

function textOf(node: Node | undefined): string {
  return node?.type === 'text' ? node.value : '';
}

function anyInSegment(stop: string, options: ReadOptions): Node {
  const stops = new Set([options.delimiter, stop, ...terminators(options)]);
  return { type: 'class', source: anyBut([...stops].join('')) };
}

export function wildcard(min: 0 | 1, options: ReadOptions): Node {
  const stops = terminators(options).join('');
  return repeat(stops ? { type: 'class', source: anyBut(stops) } : ANY, min, Infinity);
}

/** Reads the regex of `:name(regex)`. It must match the whole value, so `^` and `$` are dropped. */
export function constraint(source: string, origin: Origin, options: ReadOptions): Node {
  const body = readPatternRegex(source === '*' ? '.*' : source, origin, () => undefined, options);
  return choice(
    optionsOf(body).map((option) => {
      const items = itemsOf(option);
      const end = isAnchor(items.at(-1), '$') ? -1 : undefined;
      return sequence(items.slice(isAnchor(items[0], '^') ? 1 : 0, end));
    }),
  );
}

export interface Modifiers {
  readonly optional: boolean;
  readonly repeat: boolean;
  /** Text that is left out together with the parameter. */
  readonly prefix: string;
  readonly separator: string;
}

export function withModifiers(single: Capture, modifiers: Modifiers): Node {
  const capture = modifiers.repeat ? repeatedCapture(single, modifiers.separator) : single;
  const part = sequence([text(modifiers.prefix), capture]);
  return modifiers.optional ? optional(part) : part;
}

/**
 * The parameter of a `{…}` that holds only text and one parameter. Braces with more parameters
 * cannot repeat.
 */
export function soleParameter(body: Node): Capture | undefined {
  const [only, ...more] = itemsOf(body).filter((item) => item.type !== 'text');
  if (only?.type !== 'capture' || more.length > 0 || capturesOf(only).length > 1) return undefined;
  return only.repeats || only.role === 'wildcard' ? undefined : only;
}

/** Repeats a part such as `{/:name}+`. The text around the parameter separates its values. */
export function repeatedPart(body: Node, options: ReadOptions): Node {
  const single = soleParameter(body);
  if (!single) return repeat(body, 1, Infinity);
  const items = itemsOf(body);
  const [prefix, suffix] = [textOf(items[0]), textOf(items.at(-1))];
  const separator = suffix + prefix || options.delimiter;
  // If a value could hold the separator, a RegExp would have many ways to split the values.
  const stopsAtSeparator = single.role === 'parameter' && !separator.includes(options.delimiter);
  const item = stopsAtSeparator ? plainParameter(false, separator, options) : single.body;
  const capture = repeatedCapture({ ...single, body: item }, separator);
  return sequence([text(prefix), capture, text(suffix)]);
}

function terminators({ endsWith }: ReadOptions): string[] {
  return endsWith.filter((terminator) => terminator.length === 1);
}
