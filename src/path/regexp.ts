import { framePolaris } from '../pattern/syntax/frame';
import type { ReadOptions } from '../pattern/syntax/options';
import { isRegExp, membersOf, readTree, textTree, type Path } from '../pattern/syntax/read';
import { withEscapes } from '../pattern/tree/escapes';
import { choice, type Node } from '../pattern/tree/nodes';
import { toSource } from '../pattern/tree/print';
import { toReadOptions, type PathOptions } from './options';
import { keysOfTree } from './parse';
import type { Key, Token } from './tokens';
import { toTree } from './tokens-to-tree';

/**
 * Makes a native RegExp for a path, and pushes a key onto `keys` for each of its groups. A RegExp
 * can backtrack for a long time, so use `match` on input that you do not trust.
 */
export function pathToRegexp(path: Path, keys?: Key[] | null, options?: PathOptions): RegExp {
  const readOptions = toReadOptions(options);
  if (isRegExp(path)) {
    addKeys(keys, readTree(path, readOptions).root, readOptions);
    return new RegExp(path.source, path.flags.replace(/[gy]/g, ''));
  }
  const members = membersOf(path).map((member) => {
    if (typeof member !== 'string' && /[uv]/.test(member.flags)) {
      throw new TypeError(
        `${String(member)} cannot join an array, whose members share their flags, because it has the flag u or v. Pass it alone, or use match.`,
      );
    }
    return readTree(member, readOptions);
  });
  for (const { root } of members) addKeys(keys, root, readOptions);
  return toRegExp(choice(members.map(withEscapes)), readOptions);
}

/** Does what `pathToRegexp` does, for the tokens that `parse` returns. */
export function tokensToRegexp(
  tokens: readonly Token[],
  keys?: Key[] | null,
  options?: PathOptions,
): RegExp {
  const readOptions = toReadOptions(options);
  const root = framePolaris(toTree(tokens, readOptions), readOptions);
  addKeys(keys, root, readOptions);
  return toRegExp(withEscapes(textTree(root, readOptions)), readOptions);
}

function toRegExp(root: Node, { sensitive }: ReadOptions): RegExp {
  return new RegExp(toSource(root), sensitive ? '' : 'i');
}

function addKeys(keys: Key[] | null | undefined, root: Node, options: ReadOptions): void {
  if (keys === undefined || keys === null) return;
  if (!Array.isArray(keys)) throw new TypeError('keys must be an array; options come third');
  keys.push(...keysOfTree(root, options));
}
