import type { Capture, Node, Repeat } from './nodes';
import { capturesOf } from './query';

/** Writes a node as regex source. Its groups are in the order of `capturesOf(root)`. */
export function toSource(root: Node): string {
  let captures: Capture[] | undefined;

  function print(node: Node): string {
    switch (node.type) {
      case 'text':
        return escapeText(node.value);
      case 'sequence':
        return node.items
          .map((item) => (item.type === 'choice' ? group(item) : print(item)))
          .join('');
      case 'choice':
        return node.options.length === 0 ? '[]' : node.options.map(print).join('|');
      case 'repeat':
        return (isAtom(node.body) ? print(node.body) : group(node.body)) + quantifier(node);
      case 'capture':
        return `(${print(node.body)})`;
      case 'look':
        return `(?${node.behind ? '<' : ''}${node.negate ? '!' : '='}${print(node.body)})`;
      case 'backreference':
        captures ??= capturesOf(root);
        return `(?:\\${captures.findIndex((capture) => capture.id === node.id) + 1})`;
      default:
        return node.source;
    }
  }

  function group(node: Node): string {
    return `(?:${print(node)})`;
  }

  return print(root);
}

export function escapeText(value: string): string {
  return value.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

/** Writes a regex class of every character but these. */
export function anyBut(characters: string): string {
  return `[^${characters.replace(/[\\\]^-]/g, '\\$&')}]`;
}

function isAtom(node: Node): boolean {
  if (node.type === 'text') return node.value.length === 1;
  return node.type === 'class' || node.type === 'capture';
}

function quantifier({ min, max, greedy }: Repeat): string {
  const lazy = greedy ? '' : '?';
  if (max === Infinity) return (['*', '+'][min] ?? `{${min},}`) + lazy;
  if (min === 0 && max === 1) return `?${lazy}`;
  return (min === max ? `{${min}}` : `{${min},${max}}`) + lazy;
}
