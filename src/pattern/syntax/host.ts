import type { Node } from '../tree/nodes';
import { childrenOf, isZeroWidth } from '../tree/query';

// In the host of a whole URL, colons and brackets are text.

export const PORT = /:\d+(?!\p{ID_Continue})/uy;
export const IPV6_ADDRESS = /\[(?:[\da-f.]*:){2,7}[\da-f.]*(?:%25\w+)?\]/iy;

/** `before` is one way to spell all that comes earlier in the pattern. */
export function endsInHost(before: string): boolean {
  return /^(?:[^/]*\/\/)?[^/]*[\p{ID_Continue}\]]$/u.test(before);
}

export function leadsToHost(before: string): boolean {
  return /^(?:[^/]*\/\/(?:[^/]*@)?)?$/.test(before);
}

/** One way to spell a node, with an `x` for what varies. */
export function sampleText(node: Node): string {
  if (node.type === 'text') return node.value;
  if (node.type === 'class') return 'x';
  if (node.type === 'choice') return sampleText(node.options[0]!);
  if (node.type === 'capture' && node.role) return 'x';
  return isZeroWidth(node) ? '' : childrenOf(node).map(sampleText).join('');
}
