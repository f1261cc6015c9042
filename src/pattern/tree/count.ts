import { charSet } from './char-set';
import { isEscapedByClients } from './escapes';
import type { CharClass, Node, Text } from './nodes';
import { isZeroWidth } from './query';

// These functions count something in every match of a node. NaN stands for a count that varies.

export function hasFixedLength(node: Node): boolean {
  return !Number.isNaN(count(node, (leaf) => (leaf.type === 'text' ? leaf.value.length : 1)));
}

/** Whether every match holds the character equally often, in whichever letter case. */
export function hasFixedCountOf(character: string, node: Node): boolean {
  const mayTake = ({ source }: CharClass): boolean => {
    const set = charSet(source, 'i');
    return set.has(character.codePointAt(0)!) || (isEscapedByClients(character) && set.has(0x25));
  };
  const inLeaf = (leaf: Text | CharClass): number => {
    if (leaf.type === 'class') return mayTake(leaf) ? NaN : 0;
    return leaf.value.toLowerCase().split(character.toLowerCase()).length - 1;
  };
  return !Number.isNaN(count(node, inLeaf));
}

function count(node: Node, inLeaf: (leaf: Text | CharClass) => number): number {
  switch (node.type) {
    case 'text':
    case 'class':
      return inLeaf(node);
    case 'sequence':
      return node.items.reduce((sum, item) => (isNaN(sum) ? sum : sum + count(item, inLeaf)), 0);
    case 'choice':
      return node.options.map((each) => count(each, inLeaf)).reduce((a, b) => (a === b ? a : NaN));
    case 'repeat': {
      const each = count(node.body, inLeaf);
      return each === 0 || node.min === node.max ? each * node.min : NaN;
    }
    case 'capture':
      return count(node.body, inLeaf);
    default:
      return isZeroWidth(node) ? 0 : NaN;
  }
}
