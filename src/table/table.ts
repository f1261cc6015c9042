import type { RawMatch } from '../match/matcher';
import { decodeParam, emptyParams, type Params } from '../match/params';
import { LONG_PATH, Reading } from '../match/reading';
import { byRank, compareRanks } from '../rank/rank';
import type { ReadOptions } from '../syntax/options';
import type { Path, PatternSource } from '../syntax/read';
import { Hit, type Owner } from './hit';
import { plainKey, shapeKey } from './key';
import { Trie } from './trie';

export interface FoundRoute {
  /** The route's path as it was declared. */
  path: Path;
  /** The member of `path` that matched, joined to the mounts above it if there are any. */
  pattern: PatternSource;
  params: Params;
}

const NO_NAMES: readonly string[] = [];
const NO_HITS: readonly never[] = [];

/** Says which owners match a path. What it gives out stays valid. */
export class Table<T extends Owner> {
  /** The index of the owner last added. */
  lastIndex = -1;
  private readonly trie: Trie<Hit<T>>;
  /** Routes with the same parameters share one list, which then stays in the cache. */
  private readonly nameLists = new Map<string, readonly string[]>();

  constructor(private readonly options: ReadOptions) {
    this.trie = new Trie(!options.sensitive, !options.strict);
  }

  /** The owner comes after all that are there, at `wantedIndex` if that allows it. */
  add(owner: T, wantedIndex: number): void {
    const index = (this.lastIndex = Math.max(wantedIndex, this.lastIndex + 1));
    owner.patterns.forEach((pattern, member) => {
      const { plain } = pattern;
      if (plain) {
        const hit = new Hit(owner, index, pattern, undefined, this.shared(plain.names), member, 0);
        return this.trie.add(plainKey(plain), pattern.options.end ? 'exact' : 'prefix', hit);
      }
      pattern.forms.forEach(({ shape, tree = pattern.tree }, form) => {
        const key = shapeKey(shape, pattern.tree, !this.options.sensitive);
        this.trie.add(key, tree, new Hit(owner, index, pattern, undefined, NO_NAMES, member, form));
      });
    });
  }

  retag(owner: T): void {
    for (const pattern of owner.patterns) {
      const hit =
        pattern.plain &&
        this.trie.retag(plainKey(pattern.plain), (each) => each.pattern === pattern);
      if (hit) hit.sureTags = owner.sureTags;
    }
  }

  /** One hit for each owner that matches, in the order of declaration. */
  lookUp(path: string, tags: number, isRanked: boolean): readonly Hit<T>[] {
    return path.length < LONG_PATH
      ? this.hits(path, tags, isRanked)
      : this.hitsOnLong(path, tags, isRanked);
  }

  /** Apart from `lookUp`, where the closure would cost every call an allocation. */
  private hitsOnLong(path: string, tags: number, isRanked: boolean): readonly Hit<T>[] {
    return new Reading(path).share(() => this.hits(path, tags, isRanked));
  }

  private hits(path: string, tags: number, isRanked: boolean): readonly Hit<T>[] {
    const { trie } = this;
    trie.search(path, tags, false);
    const { found, foundCount } = trie;
    if (foundCount === 0) return NO_HITS;
    if (foundCount === 1 && found[0]!.pattern.plain) return (found[0]!.alone ??= [found[0]!]);
    const hits = inDeclaredOrder(found, foundCount);
    for (let i = 0; i < foundCount; i++) {
      if (hits[i]!.pattern.plain === undefined || hits[i]!.member > 0)
        return this.confirmed(hits, path, isRanked);
    }
    return hits;
  }

  /** How many entries a lookup would have to try. */
  effortAt(path: string, tags: number): number {
    this.trie.search(path, tags, false);
    return this.trie.foundCount;
  }

  /**
   * A shortcut for `find`, which stops at the first plain entry. Gives that if it is sure to rank
   * first, null if nothing matches, or undefined if it takes `lookUp` to tell.
   */
  best(path: string, tags: number): FoundRoute | null | undefined {
    if (path.length >= LONG_PATH) return undefined;
    const { trie } = this;
    const hit = trie.search(path, tags, true);
    if (hit === undefined) return trie.foundCount === 0 ? null : undefined;
    if ((hit.sureTags & tags) === 0) return undefined;
    for (let i = 0; i < trie.foundCount; i++) {
      const verdict = compareRanks(hit.form.rank, trie.found[i]!.form.rank);
      if (verdict === undefined || verdict.sign > 0) return undefined;
    }
    if (trie.sawSpecial && /[?#\s]/.test(path)) return undefined;

    const { source, names } = hit;
    const params = emptyParams(source, this.options.syntax);
    // V8 learns at each assignment which name it sees. Apart, the first two often see only one.
    if (names.length > 0) params[names[0]!] = this.valueFound(0, path);
    if (names.length > 1) params[names[1]!] = this.valueFound(1, path);
    for (let i = 2; i < names.length; i++) params[names[i]!] = this.valueFound(i, path);
    return { path: source, pattern: source, params };
  }

  private valueFound(i: number, path: string): string {
    const { bounds, sawSpecial } = this.trie;
    const value = path.substring(bounds[2 * i]!, bounds[2 * i + 1]);
    return sawSpecial ? decodeParam(value) : value;
  }

  private shared(names: readonly string[]): readonly string[] {
    const key = names.join();
    if (!this.nameLists.has(key)) this.nameLists.set(key, names);
    return this.nameLists.get(key)!;
  }

  /** Runs the matchers, and leaves one hit for each owner. */
  private confirmed(entries: readonly Hit<T>[], path: string, isRanked: boolean): Hit<T>[] {
    const hits: Hit<T>[] = [];
    let last: Hit<T> | undefined;
    let isSettled = false;
    let match: RawMatch | null | undefined;
    for (let i = 0; i < entries.length; i++) {
      const entry = entries[i]!;
      const { index, pattern } = entry;
      if (!isRanked && index === last?.index) continue;
      if (i === 0 || pattern !== entries[i - 1]!.pattern || index !== entries[i - 1]!.index) {
        match = pattern.plain ? undefined : pattern.exec(path);
        isSettled = match === null;
      }
      if (isSettled || (match && isRanked && !entry.form.covers(path))) continue;
      isSettled = true;
      const hit = match ? entry.withMatch(match) : entry;
      if (index === last?.index) hits[hits.length - 1] = last = this.better(last, hit, path);
      else hits.push((last = hit));
    }
    return hits;
  }

  /** Of two members of an array. In Express's syntaxes the first that matches gives the params. */
  private better(earlier: Hit<T>, later: Hit<T>, path: string): Hit<T> {
    const isUsable = ({ pattern, match }: Hit<T>): boolean =>
      pattern.options.end || pattern.canMount(path, match);
    const isPolaris = earlier.pattern.options.syntax === 'polaris';
    if (isPolaris && !isUsable(earlier)) return later;
    if (!isUsable(later) || byRank(earlier.form.rank, later.form.rank) <= 0) return earlier;
    return isPolaris ? later : earlier.withMatch(earlier.match, later);
  }
}

function byDeclaration(a: Hit<Owner>, b: Hit<Owner>): number {
  return a.index - b.index || a.member - b.member || a.formIndex - b.formIndex;
}

const SHORT_LIST = 16;

/** A sorted copy of the first `count`. `Array.sort` costs more than a whole lookup on a short list. */
function inDeclaredOrder<H extends Hit<Owner>>(found: readonly H[], count: number): H[] {
  if (count > SHORT_LIST) return found.slice(0, count).sort(byDeclaration);
  const hits = new Array<H>(count);
  for (let i = 0; i < count; i++) {
    const hit = found[i]!;
    let at = i;
    for (; at > 0 && byDeclaration(hits[at - 1]!, hit) > 0; at--) hits[at] = hits[at - 1]!;
    hits[at] = hit;
  }
  return hits;
}
