import type { RawMatch } from '../../pattern/match/matcher';
import type { Params } from '../../pattern/match/params';
import type { JoinedMounts } from '../../pattern/rank/joined';
import type { Rank } from '../../pattern/rank/rank';
import type { PatternSource } from '../../pattern/syntax/read';
import type { Form } from './form';
import type { PlainOffsets } from './plain-offsets';
import type { Pattern } from './pattern';

/** What a table holds. In a router, that is a layer. */
export interface Owner {
  readonly patterns: readonly Pattern[];
  /** A lookup finds the owner only if it asks for one of these bits. Call `retag` when they change. */
  readonly tags: number;
  /** The tags under which the owner wins every tie with one that is declared later. */
  readonly sureTags: number;
}

/**
 * An owner that matches a path. The table holds a hit for each form of each pattern. The hit of a
 * plain pattern is the same for every path, so all requests share it; the others are copied.
 */
export class Hit<T extends Owner> {
  // These copy fields of the pattern and the owner, which saves a request a cache miss for each.
  readonly source: PatternSource;
  sureTags: number;
  /** Whether a search that finds this hit need not run a matcher, nor compare it with other hits of its owner. */
  readonly isSettled: boolean;
  readonly takesEverything: boolean;
  private rankedBelow: JoinedMounts | undefined = undefined;
  private rank: Rank | undefined = undefined;

  constructor(
    readonly owner: T,
    /** The owner's place in the order of declaration. */
    readonly index: number,
    /** The pattern that gives the params, and what its matcher found unless the pattern is plain. */
    readonly pattern: Pattern,
    readonly match: RawMatch | undefined,
    /** Only a plain pattern has offsets. */
    readonly offsets: PlainOffsets | undefined,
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

  /** The rank of the form behind some mounts. Most routers have one place, so the last answer is kept. */
  rankBelow(mounts: JoinedMounts): Rank {
    if (mounts !== this.rankedBelow)
      this.rank = mounts.rankOf(this.form, !this.pattern.options.end);
    this.rankedBelow = mounts;
    return this.rank!;
  }

  /** Throws an error with status 400 if `mayBeEscaped` and a value has a malformed escape. */
  paramsOf(path: string, mayBeEscaped = true): Params {
    if (this.takesEverything === true) return {};
    const { offsets } = this;
    return offsets !== undefined
      ? offsets.params(path, mayBeEscaped)
      : this.pattern.params(this.match!);
  }

  /** The start of the path that a prefix pattern took. */
  prefixOf(path: string): string {
    if (this.takesEverything === true) return '';
    return this.offsets !== undefined ? this.offsets.prefix(path) : this.match![0];
  }

  withMatch(match: RawMatch | undefined, { member, formIndex }: Hit<T> = this): Hit<T> {
    return new Hit(this.owner, this.index, this.pattern, match, this.offsets, member, formIndex);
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
