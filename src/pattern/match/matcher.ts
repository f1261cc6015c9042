import { withEscapes } from '../tree/escapes';
import type { Capture, Node, Tree } from '../tree/nodes';
import { toSource } from '../tree/print';
import { capturesOf, contains, isNativeOnly } from '../tree/query';
import { LinearMatcher } from './linear';
import { sharedWorkOn, type SharedWork } from './shared-work';
import { longestNativePath } from './safety';
import { offsetsOf } from './walk';

/** The text that matched and then each capture, not yet decoded, as `RegExp.exec` gives them. */
export interface RawMatch extends ReadonlyArray<string | undefined> {
  readonly 0: string;
}

interface Pending {
  readonly matcher: Matcher;
  readonly work: SharedWork;
  match: RawMatch | undefined;
}

/** Matches a tree with a native RegExp where that is sure to be quick, and else in linear time. */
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
    const work = sharedWorkOn(path);
    return work?.matching.has(this.tree) ? this.deferred(work) : this.run(path);
  }

  /** Gives the start and end of the match and then of each capture, or -1 for an unset capture. */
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
   * Puts off finding the captures until they are read. A long path can match a thousand routes, of
   * which only one will run.
   */
  private deferred(work: SharedWork): RawMatch {
    const pending: Pending = { matcher: this, work, match: undefined };
    return new Proxy(pending, Matcher.MADE_WHEN_READ) as unknown as RawMatch;
  }

  private static readonly MADE_WHEN_READ: ProxyHandler<Pending> = {
    get(pending, key) {
      const { matcher, work } = pending;
      pending.match ??= work.share(() => matcher.run(work.path)!);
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
