import type { Capture, Node, Tree } from './nodes';

export function childrenOf(node: Node): readonly Node[] {
  if (node.type === 'sequence') return node.items;
  if (node.type === 'choice') return node.options;
  return 'body' in node ? [node.body] : [];
}

export function contains(node: Node, test: (node: Node) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => contains(child, test));
}

/** Lists the captures in the order in which a RegExp numbers them. */
export function capturesOf(node: Node, found: Capture[] = []): Capture[] {
  if (node.type === 'capture') found.push(node);
  for (const child of childrenOf(node)) capturesOf(child, found);
  return found;
}

export function isZeroWidth(node: Node): boolean {
  return node.type === 'anchor' || node.type === 'look';
}

export function isOptional(node: Node): node is Node & { type: 'repeat' } {
  return node.type === 'repeat' && node.min === 0 && node.max === 1;
}

export function isAnchor(node: Node | undefined, source: '^' | '$'): boolean {
  return node?.type === 'anchor' && node.source === source;
}

export function isNativeOnly(node: Node): boolean {
  return node.type === 'backreference' || node.type === 'opaque';
}

export function canBeEmpty(node: Node): boolean {
  return shortestLength(node) === 0;
}

/** The fewest UTF-16 units that the node takes. */
export function shortestLength(node: Node): number {
  switch (node.type) {
    case 'text':
      return node.value.length;
    case 'class':
      return 1;
    case 'sequence':
      return node.items.reduce((sum, item) => sum + shortestLength(item), 0);
    case 'choice':
      return node.options.reduce((least, each) => Math.min(least, shortestLength(each)), Infinity);
    case 'repeat':
      return node.min && node.min * shortestLength(node.body);
    case 'capture':
      return shortestLength(node.body);
    default:
      return 0;
  }
}

/** Whether a match can begin only at the start of the input. */
export function isAnchored(node: Node): boolean {
  if (node.type === 'choice') return node.options.every(isAnchored);
  if (node.type === 'capture') return isAnchored(node.body);
  if (node.type !== 'sequence') return isAnchor(node, '^');
  return node.items.length > 0 && isAnchored(node.items[0]!);
}

export function isUnicode(flags: Tree['flags']): boolean {
  return flags.includes('u') || flags.includes('v');
}

/** Splits text into code points under the `u` or `v` flag, and else leaves it as code units. */
export function charactersOf(value: string, flags: Tree['flags']): string | string[] {
  return isUnicode(flags) ? [...value] : value;
}
