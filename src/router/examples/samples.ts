import type { Layer } from '../registry/layer';
import { treeOf, type Pattern } from '../table/pattern';
import { charSet } from '../../pattern/tree/char-set';
import { itemsOf, type CharClass, type Node, type Repeat } from '../../pattern/tree/nodes';
import { childrenOf, isZeroWidth } from '../../pattern/tree/query';
import { ALPHABET } from './examples';

const MAX_FORMS_SAMPLED = 8;

/** Paths that a layer is likely to match, made without a search: one for each of its first forms. */
export function samplePaths({ patterns }: Layer): string[] {
  return patterns.flatMap(samplesOf);
}

export function samplesOf(pattern: Pattern): string[] {
  return pattern.plain ? [pattern.plain.literals.join('x') || '/'] : spelledOut(pattern, '');
}

/** More samples, with longer values. Two patterns that match the same paths can capture these differently. */
export function richSamplesOf(pattern: Pattern): string[] {
  return [
    ...new Set(
      ['x/y', 'x', '', '12', 'x.y', 'x-y', 'x/y/z'].flatMap((filler) =>
        spelledOut(pattern, filler),
      ),
    ),
  ];
}

function spelledOut(pattern: Pattern, filler: string): string[] {
  return pattern.forms.slice(0, MAX_FORMS_SAMPLED).map((form) => {
    const { root, flags } = treeOf({ form, pattern });
    const sample = textFor(root, shortestWith(filler, flags));
    return sample.startsWith('/') ? sample : `/${sample}`;
  });
}

/** How a sample settles what a pattern leaves open. */
export interface Choices {
  /** Which option of a choice, and which character of a class, to take. It wraps around at the end. */
  readonly index: number;
  characters(node: CharClass): readonly string[];
  /** Gives the text for a repeat. `once` is a text for one round of its body. */
  repeat(node: Repeat, once: string): string;
}

/** A text that the node is likely to match. Lookarounds are not heeded. */
export function textFor(node: Node, choices: Choices): string {
  const pick = <T>(options: readonly T[]): T | undefined => options[choices.index % options.length];
  if (node.type === 'text') return node.value;
  if (node.type === 'class') return pick(choices.characters(node)) ?? '';
  if (node.type === 'choice') return textFor(pick(node.options)!, choices);
  if (node.type === 'repeat') return choices.repeat(node, textFor(node.body, choices));
  const children = isZeroWidth(node) ? [] : childrenOf(node);
  return children.map((child) => textFor(child, choices)).join('');
}

/** The characters that a class takes, by default out of all that a path can hold. */
export function charactersIn({ source }: CharClass, flags: string, among = ALPHABET): string[] {
  const set = charSet(source, flags);
  return among.filter((each) => set.has(each.charCodeAt(0)));
}

/**
 * Choices for the shortest text, except that an unbounded repeat such as `.*` gets the characters
 * of `filler` that it accepts.
 */
function shortestWith(filler: string, flags: string): Choices {
  return {
    index: 0,
    characters: (node) => charactersIn(node, flags),
    repeat({ body, min, max }, once) {
      if (!filler || max !== Infinity) return once.repeat(min);
      const last = itemsOf(body).at(-1);
      const filling =
        last?.type === 'class' ? charactersIn(last, flags, [...filler]).join('') : once;
      return filling.padEnd(min, once);
    },
  };
}
