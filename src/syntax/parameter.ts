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
import { isAnchor } from '../tree/query';
import type { ReadOptions } from './options';
import { readRegex, type Origin } from './regex';

// What the parameters and wildcards of the default syntax match.

/**
 * A parameter stops at a delimiter. As in Express 4.22 it also stops at a dot if it follows one,
 * or else at `divider`, the text between it and the parameter before it in its segment.
 */
export function plainParameter(afterDot: boolean, divider: string, options: ReadOptions): Node {
  const isShort = divider.length === 1 && /[\w!$&'()*+,\-.:;=@~]/.test(divider);
  const stop = afterDot ? '.' : isShort ? divider : '';
  const stops = new Set([options.delimiter, stop, ...terminators(options)]);
  const character: Node = { type: 'class', source: anyBut([...stops].join('')) };
  const step = stop || !divider ? character : sequence([lookahead(text(divider), true), character]);
  return repeat(step, 1, Infinity, false);
}

export function wildcard(min: 0 | 1, options: ReadOptions): Node {
  const stops = terminators(options).join('');
  return repeat(stops ? { type: 'class', source: anyBut(stops) } : ANY, min, Infinity);
}

/** The regex of `:name(regex)`. It spans the value, so `^` and `$` around it are dropped. */
export function constraint(source: string, origin: Origin): Node {
  const body = readRegex(source === '*' ? '.*' : source, '', origin, () => undefined);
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

function terminators({ endsWith }: ReadOptions): string[] {
  return endsWith.filter((terminator) => terminator.length === 1);
}
