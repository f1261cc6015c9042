import type { Pattern } from '../table/pattern';
import type { Node, ParamName } from '../../pattern/tree/nodes';
import { escapeText, toSource } from '../../pattern/tree/print';
import { childrenOf, isOptional } from '../../pattern/tree/query';

// The two fields from which route listers work out an Express 4 layer's path. They are only for show.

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
  // The members of an array share their flags, so one that needs its own stands for all.
  const members = patterns.some(({ tree }) => /[uv]/.test(tree.flags)) ? [first] : patterns;
  const flags = first.takesEverything ? 'i' : first.tree.flags;
  return Object.assign(new RegExp(members.map(regexSourceOf).join('|'), flags), {
    fast_slash: first.takesEverything,
    fast_star: first.source === '*',
  });
}

/** A plain pattern has the spelling that such tools look for. */
function regexSourceOf({ plain, tree, options }: Pattern): string {
  if (!plain) return toSource(tree.root);
  const body = plain.literals.map(escapeText).join('(?:([^\\/]+?))');
  return `^${body}${options.strict ? '' : '/?'}${options.end ? '$' : '(?=/|$)'}`;
}
