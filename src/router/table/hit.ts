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
  /** The tags of the methods for which the owner wins every tie with an owner declared later. */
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
  /**
   * Whether the index alone confirms this hit: no matcher needs to run, and the hit is for the
   * first member of its owner's path.
   */
  readonly isSettled: boolean;
  readonly takesEverything: boolean;
  private rankedBelow: JoinedMounts | undefined = undefined;
  private rank: Rank | undefined = undefined;

  constructor(
    readonly owner: T,
    /** The owner's place in the order of declaration. */
    readonly index: number,
    /** `pattern` gives the params. `match` is what its matcher found; a plain pattern has none. */
    readonly pattern: Pattern,
    readonly match: RawMatch | undefined,
    /** Only a plain pattern has offsets. */
    readonly offsets: PlainOffsets | undefined,
    /** The hit's form is `owner.patterns[member].forms[formIndex]`. */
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

  /** The rank of the form when joined to `mounts`. Most routers are mounted only once, so the last answer is cached. */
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

/** Uses insertion sort on a short list, where `Array.sort` would cost more than the whole lookup. */
export function sortByDeclaration(hits: Hit<Owner>[]): void {
  if (hits.length > SHORT_LIST) return void hits.sort(byDeclaration);
  for (let i = 1; i < hits.length; i++) {
    const hit = hits[i]!;
    let at = i;
    for (; at > 0 && byDeclaration(hits[at - 1]!, hit) > 0; at--) hits[at] = hits[at - 1]!;
    hits[at] = hit;
  }
}
