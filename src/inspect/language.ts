import type { Form } from '../table/form';
import { treeOf, type Pattern } from '../table/pattern';
import { ANY, END, START, choice, itemsOf, optionsOf, repeat, sequence, text } from '../tree/nodes';
import type { Node, Tree } from '../tree/nodes';
import { isAnchor, isUnicode } from '../tree/query';

const SEGMENT: Node = repeat({ type: 'class', source: '[^/]' }, 1, Infinity);
const SLASH_OR_END: Node = choice([text('/'), END]);

/**
 * The paths that lead through some mounts to one form, as one tree for the example search.
 * Undefined unless all the mounts are plain. Where the routers differ in letter case, the tree
 * matches too much or too little, as `errs` says.
 */
export function languageOf(
  mounts: readonly Pattern[],
  pattern: Pattern,
  form: Form,
  errs: 'wide' | 'narrow',
): Tree | undefined {
  const own =
    pattern.plain && !pattern.options.end ? prefixTree(pattern) : treeOf({ pattern, form });
  const taking = mounts.filter(({ takesEverything }) => !takesEverything);
  if (taking.length === 0) return own;
  if (taking.some(({ plain }) => !plain) || isUnicode(own.flags)) return undefined;

  const ignoresCase = [own.flags === 'i', ...taking.map(({ options }) => !options.sensitive)];
  const flags = (errs === 'wide' ? ignoresCase.includes(true) : !ignoresCase.includes(false))
    ? 'i'
    : '';
  // Where the path ends with the mount, the router below sees "/".
  const rests = [unanchored(own.root), ...(pattern.exec('/') && form.covers('/') ? [END] : [])];
  const boundary: Node[] = errs === 'wide' || startsAtSlash(own.root) ? [] : [text('/')];
  return {
    ...own,
    flags,
    root: sequence([START, ...taking.map(bodyOf), ...boundary, choice(rests)]),
  };
}

/** Without the lookahead that its own tree has, which the search cannot follow. */
function prefixTree(pattern: Pattern): Tree {
  return { ...pattern.tree, root: sequence([START, bodyOf(pattern), SLASH_OR_END]) };
}

function bodyOf({ plain }: Pattern): Node {
  return sequence(
    plain!.literals.flatMap((each, i) => (i > 0 ? [SEGMENT, text(each)] : text(each))),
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
