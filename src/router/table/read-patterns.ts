import type { ReadOptions } from '../../pattern/syntax/options';
import {
  membersOf,
  readExpress4Array,
  readTree,
  textTree,
  type Path,
  type PatternSource,
} from '../../pattern/syntax/read';
import type { Tree } from '../../pattern/tree/nodes';
import { contains, isNativeOnly } from '../../pattern/tree/query';
import { Pattern } from './pattern';

/** Reads a declared path. Throws `PatternError`, or `TypeError` if it is no path at all. */
export function readPatterns(path: Path, options: ReadOptions): Pattern[] {
  if (typeof path === 'string') return [new Pattern(path, options)];
  const members = membersOf(path);
  if (options.syntax === 'express4' && Array.isArray(path))
    return express4Members(members, options);
  return members.map((member) => {
    // In an array, '/' is an ordinary prefix rather than one that takes everything.
    const needsTree = member === '/' && !options.end;
    return new Pattern(member, options, needsTree ? readTree(member, options) : undefined);
  });
}

/** Express 4 joins an array into one RegExp. Its members rank apart, but match and capture as that. */
function express4Members(members: readonly PatternSource[], options: ReadOptions): Pattern[] {
  const trees = members.map((member): Tree => {
    const isText = typeof member === 'string';
    // Even a RegExp takes the router's flags.
    const { root } = readTree(isText ? member : new RegExp(member.source), options);
    return { ...textTree(root, options), matchesEscapes: isText };
  });
  const whole = new Pattern('', options, readExpress4Array(members, options));
  if (members.length === 0) return [whole];
  // A backreference counts the groups of all members, so none can be matched alone.
  const areEntangled = contains(whole.tree.root, isNativeOnly);
  return members.map(
    (member, i) => new Pattern(member, options, areEntangled ? whole.tree : trees[i], whole),
  );
}
