import { getOrInsert } from '../../pattern/maps';
import { END, START, sequence, type Tree } from '../../pattern/tree/nodes';
import type { Layer } from '../registry/layer';
import type { Order } from '../registry/settings';
import type { Pattern } from '../table/pattern';
import { findExample, isExact } from './examples';
import { withoutEnding, withoutLookaheads } from './language';

const known = new WeakMap<Pattern, Pattern | undefined>();

/**
 * The earlier member of a mount's array that takes every request of `member`, and strips a
 * different prefix. Express uses the first member that matches, so
 * `use(['/api', '/api/v1'], router)` hands `/api/v1/users` to the router as `/v1/users`. With our
 * own syntax and specificity there is no such member, since the most specific member is used.
 */
export function memberThatTakes(
  { patterns }: Layer,
  member: Pattern,
  order: Order,
): Pattern | undefined {
  if (member === patterns[0] || (member.options.syntax === 'polaris' && order === 'specificity'))
    return undefined;
  return getOrInsert(known, member, () =>
    patterns.slice(0, patterns.indexOf(member)).find((each) => takesAll(each, member)),
  );
}

function takesAll(earlier: Pattern, later: Pattern): boolean {
  const taken = withoutLookaheads(earlier.tree);
  return (
    isExact(taken) &&
    findExample([withoutLookaheads(later.tree)], [taken]) === 'none' &&
    // In ['/:lang', '/en'] both strip `/en`, so the paths under `/en` do reach their routes.
    findExample([prefixesStripped(earlier), prefixesStripped(later)]) === 'none'
  );
}

function prefixesStripped({ tree }: Pattern): Tree {
  return { ...tree, root: sequence([START, withoutEnding(tree.root), END]) };
}
