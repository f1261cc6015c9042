import type { Form } from '../table/form';
import { treeOf, type Pattern } from '../table/pattern';
import {
  ANY,
  END,
  START,
  choice,
  itemsOf,
  optionsOf,
  repeat,
  sequence,
  text,
} from '../../pattern/tree/nodes';
import type { Node, Tree } from '../../pattern/tree/nodes';
import { isEscapedByClients } from '../../pattern/tree/escapes';
import { toSource } from '../../pattern/tree/print';
import { canBeEmpty, isAnchor, isUnicode } from '../../pattern/tree/query';

const SEGMENT: Node = repeat({ type: 'class', source: '[^/]' }, 1, Infinity);
const SLASH_OR_END: Node = choice([text('/'), END]);

/**
 * The "language" of a form: all the paths that reach it through `mounts`, as one tree for
 * `findExample`. Undefined unless all the mounts are plain. If only some of the routers are
 * case-sensitive, the tree matches too many paths (`errs` is 'wide') or too few ('narrow').
 */
export function languageOf(
  mounts: readonly Pattern[],
  pattern: Pattern,
  form: Form,
  errs: 'wide' | 'narrow',
): Tree | undefined {
  const own =
    pattern.plain && !pattern.options.end ? prefixTree(pattern) : treeOf({ pattern, form });
  return mounts.every(({ plain }) => plain) ? behind(mounts, own, pattern, form, errs) : undefined;
}

/**
 * Like `languageOf` with 'wide', but the mounts need not be plain. The tree may match too much,
 * since it ignores that a mount strips the longest prefix that it can.
 */
export function roughLanguageOf(
  mounts: readonly Pattern[],
  pattern: Pattern,
  form: Form,
): Tree | undefined {
  const tree = treeOf({ pattern, form });
  const boundary = endsBeforeDot(pattern) ? choice([SLASH_OR_END, text('.')]) : SLASH_OR_END;
  // A prefix that can be empty need not be followed by a slash or the end of the path.
  const own =
    pattern.options.end || canBeEmpty(withoutEnding(tree.root))
      ? tree
      : { ...tree, root: sequence([START, withoutEnding(tree.root), boundary]) };
  return behind(
    mounts,
    pattern.plain && !pattern.options.end ? prefixTree(pattern) : own,
    pattern,
    form,
    'wide',
  );
}

function behind(
  mounts: readonly Pattern[],
  own: Tree,
  pattern: Pattern,
  form: Form,
  errs: 'wide' | 'narrow',
): Tree | undefined {
  const taking = mounts.filter(({ takesEverything }) => !takesEverything);
  if (taking.length === 0) return own;
  if (isUnicode(own.flags) || taking.some((mount) => !mount.plain && /[^i]/.test(mount.tree.flags)))
    return undefined;

  const ignoresCase = [
    own.flags === 'i',
    ...taking.map((mount) => (mount.plain ? !mount.options.sensitive : mount.tree.flags === 'i')),
  ];
  const flags = (errs === 'wide' ? ignoresCase.includes(true) : !ignoresCase.includes(false))
    ? 'i'
    : '';
  // Where the path ends with the mount, the router below sees "/".
  const rests = [unanchored(own.root), ...(pattern.exec('/') && form.covers('/') ? [END] : [])];
  // On Express 4 a RegExp mount can end before a dot, and the router below then sees a slash before that dot.
  if (endsBeforeDot(taking.at(-1)!)) rests.push(text('.'));
  const boundary: Node[] = errs === 'wide' || startsAtSlash(own.root) ? [] : [text('/')];
  return {
    ...own,
    flags,
    root: sequence([START, ...taking.map(bodyOf), ...boundary, choice(rests)]),
  };
}

/** The tree of a plain mount, without the lookahead that the search cannot follow. */
function prefixTree(pattern: Pattern): Tree {
  return { ...pattern.tree, root: sequence([START, bodyOf(pattern), SLASH_OR_END]) };
}

function endsBeforeDot({ source, options }: Pattern): boolean {
  return options.syntax === 'express4' && typeof source !== 'string';
}

/** The part of a mount's tree that matches the prefix itself, without the `^` and the lookahead for a slash. */
export function withoutEnding(root: Node): Node {
  return choice(
    optionsOf(root).map((option) => {
      const items = itemsOf(option).filter((item, i) => i > 0 || !isAnchor(item, '^'));
      return sequence(items.at(-1)?.type === 'look' ? items.slice(0, -1) : items);
    }),
  );
}

function bodyOf(pattern: Pattern): Node {
  const { plain } = pattern;
  if (!plain) return withoutEnding(pattern.tree.root);
  return sequence(
    plain.literals.flatMap((each, i) => (i > 0 ? [SEGMENT, text(each)] : text(each))),
  );
}

function unanchored(root: Node): Node {
  return choice(
    optionsOf(root).map((option) => {
      const [first, ...rest] = itemsOf(option);
      return sequence(isAnchor(first, '^') ? rest : [repeat(ANY, 0, Infinity), option]);
    }),
  );
}

function startsAtSlash(root: Node): boolean {
  const [first, second] = itemsOf(root);
  return isAnchor(first, '^') && !(second?.type === 'capture' && second.role === 'wildcard');
}

/**
 * A tree that matches the same paths, without the lookaheads that Express writes, which the search
 * cannot follow. A lookahead at the end of the pattern is replaced by its body.
 */
export function withoutLookaheads(tree: Tree): Tree {
  const options = optionsOf(tree.root).map((option) => {
    const last = itemsOf(option).at(-1);
    const isLookahead = last?.type === 'look' && !last.behind && !last.negate;
    return isLookahead ? sequence([...itemsOf(option).slice(0, -1), last.body]) : option;
  });
  return { ...tree, root: foldLookaheads(choice(options)) };
}

/**
 * Turns each `(?!\/|-).` and the like into one character class. That works when the lookahead rules
 * out only single characters.
 */
export function foldLookaheads(node: Node): Node {
  if (node.type === 'choice') return choice(node.options.map(foldLookaheads));
  if (node.type === 'repeat' || node.type === 'capture')
    return { ...node, body: foldLookaheads(node.body) };
  if (node.type !== 'sequence') return node;
  const [look, next, ...rest] = node.items;
  const isFoldable =
    look?.type === 'look' &&
    look.negate &&
    !look.behind &&
    optionsOf(look.body).every(
      (each) => each.type === 'text' && each.value.length === 1 && !isEscapedByClients(each.value),
    );
  return isFoldable && next?.type === 'class' && rest.length === 0
    ? { type: 'class', source: toSource(node) }
    : sequence(node.items.map(foldLookaheads));
}
