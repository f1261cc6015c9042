import { withEscapes } from '../tree/escapes';
import type { Capture, Node, Tree } from '../tree/nodes';
import { toSource } from '../tree/print';
import { capturesOf, contains, isNativeOnly } from '../tree/query';
import { LinearMatcher } from './linear';
import { sharedReading, type Reading } from './reading';
import { longestNativePath } from './safety';
import { offsetsOf } from './walk';

/** As from `RegExp.exec`: the text matched, then each capture, still encoded. */
export interface RawMatch extends ReadonlyArray<string | undefined> {
  readonly 0: string;
}

interface Pending {
  readonly matcher: Matcher;
  readonly reading: Reading;
  match: RawMatch | undefined;
}

/** Matches a tree: natively where that is sure to be quick or is unavoidable, and else linearly. */
export class Matcher {
  readonly captures: readonly Capture[];
  private readonly root: Node;
  private nativeUpTo: number | undefined = undefined;
  private builtRegExp: RegExp | undefined = undefined;
  private builtLinear: LinearMatcher | undefined = undefined;

  constructor(private readonly tree: Tree) {
    this.root = withEscapes(tree);
    this.captures = capturesOf(this.root);
  }

  test(path: string): boolean {
    return this.isNativeAt(path.length) ? this.regexp.test(path) : this.linear.test(path);
  }

  exec(path: string): RawMatch | null {
    const reading = sharedReading(path);
    return reading?.matching.has(this.tree) ? this.deferred(reading) : this.run(path);
  }

  /** A start and an end for the match and for each capture, -1 where a capture is unset. */
  offsets(path: string): number[] | null {
    if (!this.isNativeAt(path.length)) return this.linear.offsets(path);
    const found = new RegExp(this.regexp, `${this.tree.flags}d`).exec(path);
    return found && offsetsOf(found);
  }

  private run(path: string): RawMatch | null {
    if (this.isNativeAt(path.length)) return this.regexp.exec(path);
    const slots = this.linear.offsets(path);
    if (slots === null) return null;
    const match: [string, ...(string | undefined)[]] = [path.slice(slots[0], slots[1])];
    for (let slot = 2; slot < slots.length; slot += 2) {
      match.push(slots[slot + 1] === -1 ? undefined : path.slice(slots[slot], slots[slot + 1]));
    }
    return match;
  }

  /**
   * A match that is made when it is first read. A long path can match a whole table, of which one
   * route runs.
   */
  private deferred(reading: Reading): RawMatch {
    const pending: Pending = { matcher: this, reading, match: undefined };
    return new Proxy(pending, Matcher.MADE_WHEN_READ) as unknown as RawMatch;
  }

  private static readonly MADE_WHEN_READ: ProxyHandler<Pending> = {
    get(pending, key) {
      const { matcher, reading } = pending;
      pending.match ??= reading.share(() => matcher.run(reading.path)!);
      return Reflect.get(pending.match, key) as unknown;
    },
  };

  private get regexp(): RegExp {
    return (this.builtRegExp ??= new RegExp(toSource(this.root), this.tree.flags));
  }

  private get linear(): LinearMatcher {
    return (this.builtLinear ??= new LinearMatcher(this.root, this.tree.flags));
  }

  private isNativeAt(length: number): boolean {
    this.nativeUpTo ??= contains(this.root, isNativeOnly)
      ? Infinity
      : longestNativePath(this.root, this.tree.flags);
    return length <= this.nativeUpTo;
  }
}
