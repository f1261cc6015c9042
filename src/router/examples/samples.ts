import type { Layer } from '../registry/layer';
import { treeOf, type Pattern } from '../table/pattern';
import { charSet } from '../../pattern/tree/char-set';
import { itemsOf, type CharClass, type Node } from '../../pattern/tree/nodes';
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

/** Also with longer values in the repeats, on which captures can differ where matching does not. */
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
    const sample = textFor(root, flags, filler);
    return sample.startsWith('/') ? sample : `/${sample}`;
  });
}

/** The shortest text, but with `filler` in each repeat that can hold it. */
function textFor(node: Node, flags: string, filler: string): string {
  if (node.type === 'text') return node.value;
  if (node.type === 'repeat') {
    if (filler && node.max === Infinity)
      return filling(node.body, flags, filler).padEnd(node.min, textFor(node.body, flags, ''));
    return node.min === 0 ? '' : textFor(node.body, flags, filler).repeat(node.min);
  }
  if (node.type === 'choice') return textFor(node.options[0]!, flags, filler);
  if (node.type === 'class') return ALPHABET.find((each) => isIn(node, flags, each)) ?? '';
  return isZeroWidth(node)
    ? ''
    : childrenOf(node)
        .map((child) => textFor(child, flags, filler))
        .join('');
}

function filling(body: Node, flags: string, filler: string): string {
  const last = itemsOf(body).at(-1);
  if (last?.type !== 'class') return textFor(body, flags, filler);
  return [...filler].filter((each) => isIn(last, flags, each)).join('');
}

function isIn({ source }: CharClass, flags: string, character: string): boolean {
  return charSet(source, flags).has(character.charCodeAt(0));
}
