import { choice, sequence, type Node } from './nodes';

/** A copy of the tree with each childless node replaced. */
export function mapLeaves(node: Node, replace: (leaf: Node) => Node): Node {
  const map = (child: Node): Node => mapLeaves(child, replace);
  if (node.type === 'sequence') return sequence(node.items.map(map));
  if (node.type === 'choice') return choice(node.options.map(map));
  return 'body' in node ? { ...node, body: map(node.body) } : replace(node);
}
