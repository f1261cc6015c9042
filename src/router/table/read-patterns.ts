import { printable } from '../../pattern/printable';
import { express4GroupNames, readExpress4 } from '../../pattern/syntax/express4';
import { Express5Refusal } from '../../pattern/syntax/express5';
import type { ReadOptions } from '../../pattern/syntax/options';
import {
  membersOf,
  readTree,
  textTree,
  type Path,
  type PatternSource,
} from '../../pattern/syntax/read';
import type { Tree } from '../../pattern/tree/nodes';
import { contains, isAnchored, isNativeOnly } from '../../pattern/tree/query';
import { Pattern } from './pattern';

/** Reads a declared path. Throws `PatternError`, or `TypeError` if it is no path at all. */
export function readPatterns(path: Path, options: ReadOptions): Pattern[] {
  if (options.express) checkPathIsReadable(path, options);
  if (typeof path === 'string') return [readMember(path, options)];
  const members = membersOf(path);
  if (options.syntax === 'express4' && Array.isArray(path))
    return express4Members(members, options);
  return members.map((member) =>
    // In an array, '/' is an ordinary prefix rather than one that takes everything.
    member === '/' && !options.end
      ? new Pattern(member, options, readTree(member, options))
      : readMember(member, options),
  );
}

/** With `options.express`, a string that Express 5 refuses is read as Express 4 reads it. */
function readMember(source: PatternSource, options: ReadOptions): Pattern {
  try {
    return checkMatchesAsStock(new Pattern(source, options));
  } catch (error) {
    if (!options.express || !(error instanceof Express5Refusal)) throw error;
    const express = { ...options.express, pathToRegexp: undefined };
    try {
      return new Pattern(source, { ...options, syntax: 'express4', express });
    } catch {
      throw error;
    }
  }
}

/**
 * Express 4 joins an array into one RegExp. The params come from that joined RegExp, but each
 * member is ranked on its own.
 */
function express4Members(members: readonly PatternSource[], options: ReadOptions): Pattern[] {
  const trees = members.map((member): Tree => {
    const isText = typeof member === 'string';
    // In an array, even a RegExp loses its flags and takes the router's.
    const { root } = readTree(isText ? member : new RegExp(member.source), options);
    return { ...textTree(root, options), matchesEscapes: isText && !options.express };
  });
  const joined = textTree(readExpress4(members, options), options);
  const whole = checkMatchesAsStock(new Pattern('', options, joined));
  if (members.length === 0) return [whole];
  // A backreference counts the groups of all members, so none can be matched alone.
  const areEntangled = contains(whole.tree.root, isNativeOnly);
  return members.map(
    (member, i) => new Pattern(member, options, areEntangled ? whole.tree : trees[i], whole),
  );
}

/** Throws if what the app's Express makes of the path depends on something that we cannot see. */
function checkPathIsReadable(path: Path, { syntax, express }: ReadOptions): void {
  const exported = express!.pathToRegexp as { pathToRegexp?: unknown } | undefined;
  const compiler = syntax === 'express4' ? exported : exported?.pathToRegexp;
  if (exported !== undefined && typeof compiler !== 'function')
    refuse(path, 'its version of path-to-regexp is not supported');
  if (typeof path === 'string') return;
  if (holdsEmptyArray(path))
    refuse(path, 'versions of Express differ on an empty array in an array');
  if (membersOf(path).some((each) => typeof each !== 'string' && each.exec !== /./.exec))
    refuse(path, 'it holds a RegExp from another realm, or with an exec method of its own');
}

function holdsEmptyArray(path: unknown): boolean {
  if (!Array.isArray(path)) return false;
  return path.some((each) => Array.isArray(each) && (each.length === 0 || holdsEmptyArray(each)));
}

/** With `options.express`, throws for a pattern that the app's Express mishandles when it matches. */
function checkMatchesAsStock(pattern: Pattern): Pattern {
  const { source, options, plain } = pattern;
  if (!options.express || plain) return pattern;
  const { root } = pattern.tree;
  if (contains(root, (node) => node.type === 'capture' && node.name === undefined))
    refuse(source, 'Express counts too few of its groups, and fails on every request that matches');
  // Express 4.17 strips a mount's match from the start of the URL even if the match begins further
  // on. We recognise that version by its path-to-regexp, the last to ignore the names of groups.
  const mayMatchFurtherOn = options.syntax === 'express4' && !options.end && !isAnchored(root);
  if (mayMatchFurtherOn && express4GroupNames(/(?<name>)/, options).length === 0)
    refuse(source, 'a mount that does not begin with ^ may garble the URL in this version');
  return pattern;
}

function refuse(path: Path, reason: string): never {
  const subject = path === '' ? 'A path' : `The path ${printable(String(path))}`;
  throw new TypeError(`${subject} cannot be read exactly as the app's Express reads it: ${reason}`);
}
