import type { RawMatch } from '../match/matcher';
import type { PatternSource } from '../syntax/read';
import type { Form } from './form';
import type { Pattern } from './pattern';

/** What the table holds. */
export interface Owner {
  /** Its place in the order of declaration. */
  readonly index: number;
  readonly patterns: readonly Pattern[];
  /** A lookup sees it only if it asks for one of these bits. Call `retag` when they change. */
  readonly tags: number;
  /** The tags under which it wins every tie with an owner declared later. */
  readonly sureTags: number;
}

/** One form of one pattern, as the index holds it. */
export interface Entry<T extends Owner> {
  readonly owner: T;
  readonly pattern: Pattern;
  /** Where the pattern stands in `owner.patterns`, and the form in `pattern.forms`. */
  readonly member: number;
  readonly form: number;
  // Copies for `bestPlain`, to which each further object is a cache miss.
  readonly source: PatternSource;
  readonly names: readonly string[];
  sureTags: number;
  /** Kept by `hitsOf`. */
  alone: readonly Hit<T>[] | undefined;
}

/** An owner that matches a path. */
export class Hit<T extends Owner> {
  constructor(
    readonly owner: T,
    /** The pattern that gives the params, and its match unless it is plain. */
    readonly pattern: Pattern,
    readonly match: RawMatch | undefined,
    private readonly best: Entry<T>,
  ) {}

  /** The most specific form that matches, if the lookup was ranked. */
  get form(): Form {
    return this.best.pattern.forms[this.best.form]!;
  }

  rankedAs(other: Hit<T>): Hit<T> {
    return new Hit(this.owner, this.pattern, this.match, other.best);
  }
}

/** The result of a lookup in which a plain entry is all that matches. It depends on no path. */
export function hitsOf<T extends Owner>(entry: Entry<T>): readonly Hit<T>[] {
  return (entry.alone ??= [new Hit(entry.owner, entry.pattern, undefined, entry)]);
}
