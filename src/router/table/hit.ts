import type { RawMatch } from '../../pattern/match/matcher';
import type { Params } from '../../pattern/match/params';
import type { PatternSource } from '../../pattern/syntax/read';
import type { Form } from './form';
import type { Layout } from './layout';
import type { Pattern } from './pattern';

/** What the table holds. */
export interface Owner {
  readonly patterns: readonly Pattern[];
  /** A lookup sees it only if it asks for one of these bits. Call `retag` when they change. */
  readonly tags: number;
  /** The tags under which it wins every tie with an owner declared later. */
  readonly sureTags: number;
}

/**
 * An owner that matches a path. The index holds one for each form of each pattern. That of a plain
 * pattern depends on no path, so a lookup gives it out as it is.
 */
export class Hit<T extends Owner> {
  // Copies for a request, to which each further object is a cache miss.
  readonly source: PatternSource;
  sureTags: number;
  /** Whether reaching it in the index settles the match, and no other hit has its owner. */
  readonly isSettled: boolean;
  readonly takesEverything: boolean;

  constructor(
    readonly owner: T,
    /** The owner's place in the order of declaration. */
    readonly index: number,
    /** The pattern that gives the params, and its match unless it is plain. */
    readonly pattern: Pattern,
    readonly match: RawMatch | undefined,
    /** For a plain pattern. */
    readonly layout: Layout | undefined,
    /** Where `form` stands in `owner.patterns`, and in that member's forms. */
    readonly member: number,
    readonly formIndex: number,
  ) {
    this.source = pattern.source;
    this.sureTags = owner.sureTags;
    this.takesEverything = pattern.takesEverything;
    this.isSettled = pattern.plain !== undefined && member === 0;
  }

  /** The most specific form that matches, if the lookup was ranked. */
  get form(): Form {
    return this.owner.patterns[this.member]!.forms[this.formIndex]!;
  }

  /** May throw a 400, unless the path is known to have no escape. */
  paramsOf(path: string, mayBeEscaped = true): Params {
    if (this.takesEverything === true) return {};
    const { layout } = this;
    return layout !== undefined
      ? layout.params(path, mayBeEscaped)
      : this.pattern.params(this.match!);
  }

  /** The start of the path that a prefix pattern took. */
  prefixOf(path: string): string {
    if (this.takesEverything === true) return '';
    return this.layout !== undefined ? this.layout.prefix(path) : this.match![0];
  }

  withMatch(match: RawMatch | undefined, { member, formIndex }: Hit<T> = this): Hit<T> {
    return new Hit(this.owner, this.index, this.pattern, match, this.layout, member, formIndex);
  }
}

function byDeclaration(a: Hit<Owner>, b: Hit<Owner>): number {
  return a.index - b.index || a.member - b.member || a.formIndex - b.formIndex;
}

const SHORT_LIST = 16;

/** `Array.sort` costs more than a whole lookup on a short list. */
export function sortByDeclaration(hits: Hit<Owner>[]): void {
  if (hits.length > SHORT_LIST) return void hits.sort(byDeclaration);
  for (let i = 1; i < hits.length; i++) {
    const hit = hits[i]!;
    let at = i;
    for (; at > 0 && byDeclaration(hits[at - 1]!, hit) > 0; at--) hits[at] = hits[at - 1]!;
    hits[at] = hit;
  }
}
