import type { Layer } from '../registry/layer';
import { treeOf, type Pattern } from '../table/pattern';
import { charSet } from '../tree/char-set';
import type { Node } from '../tree/nodes';
import { childrenOf, isZeroWidth } from '../tree/query';
import { ALPHABET } from './examples';

const MAX_FORMS_SAMPLED = 8;

/** Paths that a layer is likely to match, made without a search: one for each of its first forms. */
export function samplePaths({ patterns }: Layer): string[] {
  return patterns.flatMap(samplesOf);
}

export function samplesOf(pattern: Pattern): string[] {
  if (pattern.plain) return [pattern.plain.literals.join('x') || '/'];
  return pattern.forms.slice(0, MAX_FORMS_SAMPLED).map((form) => {
    const { root, flags } = treeOf({ form, pattern });
    const sample = shortestText(root, flags);
    return sample.startsWith('/') ? sample : `/${sample}`;
  });
}

function shortestText(node: Node, flags: string): string {
  if (node.type === 'text') return node.value;
  if (node.type === 'repeat')
    return node.min === 0 ? '' : shortestText(node.body, flags).repeat(node.min);
  if (node.type === 'choice') return shortestText(node.options[0]!, flags);
  if (node.type === 'class') {
    const set = charSet(node.source, flags);
    return ALPHABET.find((character) => set.has(character.charCodeAt(0))) ?? '';
  }
  return isZeroWidth(node)
    ? ''
    : childrenOf(node)
        .map((child) => shortestText(child, flags))
        .join('');
}
