import type { Pattern } from '../table/pattern';
import type { Node, ParamName } from '../../pattern/tree/nodes';
import { escapeText, toSource } from '../../pattern/tree/print';
import { childrenOf, isOptional } from '../../pattern/tree/query';

// Tools that list routes work out an Express 4 layer's path from its `keys` and `regexp`. This file
// builds those two fields for such tools; matching never uses them.

export interface LayerKey {
  name: ParamName;
  optional: boolean;
}

export function layerKeysOf(patterns: readonly Pattern[]): LayerKey[] {
  return patterns.flatMap(({ tree }) => keysIn(tree.root, false));
}

function keysIn(node: Node, optional: boolean): LayerKey[] {
  const inner = childrenOf(node).flatMap((child) => keysIn(child, optional || isOptional(node)));
  return node.type === 'capture' && node.name !== undefined
    ? [{ name: node.name, optional }, ...inner]
    : inner;
}

export function regexpOf(patterns: readonly Pattern[]): RegExp | undefined {
  const [first] = patterns;
  if (!first) return undefined;
  // A joined RegExp has one set of flags, so if any member needs `u` or `v`, only the first is shown.
  const members = patterns.some(({ tree }) => /[uv]/.test(tree.flags)) ? [first] : patterns;
  const flags = first.takesEverything ? 'i' : first.tree.flags;
  return Object.assign(new RegExp(members.map(regexSourceOf).join('|'), flags), {
    fast_slash: first.takesEverything,
    fast_star: first.source === '*',
  });
}

/** A plain pattern is written as Express 4 writes it, since route listers look for that text. */
function regexSourceOf({ plain, tree, options }: Pattern): string {
  if (!plain) return toSource(tree.root);
  const body = plain.literals.map(escapeText).join('(?:([^\\/]+?))');
  return `^${body}${options.strict ? '' : '/?'}${options.end ? '$' : '(?=/|$)'}`;
}
