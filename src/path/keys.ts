import type { ReadOptions } from '../pattern/syntax/options';
import type { Node } from '../pattern/tree/nodes';
import { capturesOf } from '../pattern/tree/query';
import { toParameter, toTokens } from './parse';
import { keysOf, type Key } from './tokens';

/** A key for each capture of a tree, in their order. */
export function keysOfTree(root: Node, options: ReadOptions): Key[] {
  const described = keysOf(toTokens(root, options));
  let next = 0;
  return capturesOf(root).map((capture) => {
    // The tokens show nothing of the groups inside a lookaround.
    const isDescribed = described[next]?.name === (capture.name ?? '');
    return isDescribed ? described[next++]! : keysOf([toParameter(capture, options)], true)[0]!;
  });
}
