import type { Node } from '../tree/nodes';
import { childrenOf, isZeroWidth } from '../tree/query';

// In a pattern for a whole URL, such as `http://[::1]:8080/:id`, the port and the address are text.

export const PORT = /:\d+(?!\p{ID_Continue})/uy;
export const IPV6_ADDRESS = /\[(?:[\da-f.]*:){2,7}[\da-f.]*(?:%25\w+)?\]/iy;

/** Whether a port can come next. `before` is the `sampleText` of the pattern so far. */
export function endsInHost(before: string): boolean {
  return /^(?:[^/]*\/\/)?[^/]*[\p{ID_Continue}\]]$/u.test(before);
}

export function leadsToHost(before: string): boolean {
  return /^(?:[^/]*\/\/(?:[^/]*@)?)?$/.test(before);
}

/** One text that the node could match, with an `x` for each part that varies. */
export function sampleText(node: Node): string {
  if (node.type === 'text') return node.value;
  if (node.type === 'class') return 'x';
  if (node.type === 'choice') return sampleText(node.options[0]!);
  if (node.type === 'capture' && node.role) return 'x';
  return isZeroWidth(node) ? '' : childrenOf(node).map(sampleText).join('');
}
