import type { Token } from 'path-to-regexp';
import { loadExpress5Parser } from '../pattern/syntax/parsers';
import { DEFAULT_READ_OPTIONS } from '../pattern/syntax/options';
import { PatternError } from '../pattern/syntax/pattern-error';
import { readBody, readTree } from '../pattern/syntax/read';
import type { Capture, Node, ParamName, Tree } from '../pattern/tree/nodes';
import { canBeEmpty, childrenOf, contains, isOptional, isZeroWidth } from '../pattern/tree/query';
import { findExample, isExact } from '../router/examples/examples';
import { foldLookaheads, withoutLookaheads } from '../router/examples/language';
import { charactersIn } from '../router/examples/samples';
import { Pattern } from '../router/table/pattern';

// A rewrite for Express 5 is first guessed from the pattern's tree. It is offered only if
// `findExample` proves that old and new match the same paths, apart from paths with `//`.

/** A longer array would be no help to a reader. */
const MAX_MEMBERS = 8;
const DOUBLE_SLASH = readTree(/\/\//, DEFAULT_READ_OPTIONS);

export interface Rewrite {
  /** One pattern, or the members of an array. */
  readonly patterns: readonly Pattern[];
  /** For each parameter that becomes a wildcard of Express 5, its present name and its new name. */
  readonly wildcards: ReadonlyMap<ParamName, string>;
}

/** Patterns of Express 5 that are shown to match the same URLs as a string pattern. */
export function rewriteForExpress5(old: Pattern): Rewrite | undefined {
  const options = { ...old.options, syntax: 'express5' } as const;
  try {
    const guess = new Guess(old);
    const members = guess.membersFor(readBody(old.source as string, old.options));
    const { TokenData, stringify } = loadExpress5Parser();
    const sources = members.map((tokens) => stringify(new TokenData(tokens)));
    const patterns = [...new Set(sources)].map(
      (source) => new Pattern(source.startsWith('{*') ? `/${source}` : source, options),
    );
    return matchAlike(old, patterns) ? { patterns, wildcards: guess.wildcards } : undefined;
  } catch (error) {
    if (error instanceof PatternError) return undefined;
    throw error;
  }
}

function matchAlike(old: Pattern, members: readonly Pattern[]): boolean {
  // `use('/')` takes every request, which its tree does not show, so the trees would prove nothing.
  if (members.length === 0 || members.some(({ takesEverything }) => takesEverything)) return false;
  const before = withoutLookaheads(old.tree);
  const after = members.map(({ tree }) => withoutLookaheads(tree));
  const isWithin = (tree: Tree, others: readonly Tree[]): boolean =>
    isExact(tree) && findExample([tree], [...others, DOUBLE_SLASH]) === 'none';
  return isWithin(before, after) && after.every((tree) => isWithin(tree, [before]));
}

class Guess {
  readonly wildcards = new Map<ParamName, string>();

  constructor(private readonly old: Pattern) {}

  /**
   * The tokens for a node: one list for each member of the array that the rewrite needs. Empty if
   * there is no guess.
   */
  membersFor(node: Node): Token[][] {
    const members = this.allMembersFor(node);
    return members.length > MAX_MEMBERS ? [] : members;
  }

  private allMembersFor(node: Node): Token[][] {
    if (isZeroWidth(node)) return [[]];
    if (isOptional(node))
      return this.membersFor(node.body).map((tokens) => [{ type: 'group', tokens }]);
    switch (node.type) {
      case 'text':
        return [[{ type: 'text', value: node.value }]];
      case 'class':
        return charactersIn(node, '').map((value) => [{ type: 'text', value }]);
      case 'choice':
        return node.options.flatMap((option) => this.membersFor(option));
      case 'sequence':
        return node.items.reduce<Token[][]>(
          (heads, item) => {
            const tails = heads.length > MAX_MEMBERS ? [] : this.membersFor(item);
            return heads.flatMap((head) => tails.map((tail) => [...head, ...tail]));
          },
          [[]],
        );
      case 'capture':
        return this.membersForCapture(node);
      default:
        return [];
    }
  }

  private membersForCapture({ name, body }: Capture): Token[][] {
    const isEndless = contains(body, (each) => each.type === 'repeat' && each.max === Infinity);
    if (!isEndless || name === undefined) return this.membersFor(body);
    const tokens: Token[] = [{ type: 'param', name: String(name) }];
    if (takes(foldLookaheads(body), '/')) {
      tokens[0] = { type: 'wildcard', name: this.wildcardName(name) };
      // The second group of Express 4's `/:path*` begins with a slash, which a wildcard leaves outside.
      const first = isOptional(body) && body.body.type === 'sequence' && body.body.items[0]!;
      if (first && takes(first, '/')) tokens.unshift({ type: 'text', value: '/' });
    }
    return [canBeEmpty(body) ? [{ type: 'group', tokens }] : tokens];
  }

  private wildcardName(name: ParamName): string {
    let free = typeof name === 'string' ? name : `splat${name || ''}`;
    while (free !== name && this.old.names.includes(free)) free += '_';
    this.wildcards.set(name, free);
    return free;
  }
}

/** Whether some part of a node, outside its lookarounds, takes the character. */
function takes(node: Node, character: string): boolean {
  if (node.type === 'text') return node.value.includes(character);
  if (node.type === 'class') return charactersIn(node, '', [character]).length > 0;
  return !isZeroWidth(node) && childrenOf(node).some((child) => takes(child, character));
}
