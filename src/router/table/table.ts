import type { RawMatch } from '../../pattern/match/matcher';
import { decodeParam, type Params } from '../../pattern/match/params';
import { LONG_PATH, SharedWork, sharedWorkOn } from '../../pattern/match/shared-work';
import { byRank, compareRanks } from '../../pattern/rank/rank';
import type { ReadOptions } from '../../pattern/syntax/options';
import type { Path, PatternSource } from '../../pattern/syntax/read';
import { Hit, sortByDeclaration, type Owner } from './hit';
import { plainKey, formKey } from './key';
import { plainOffsetsOf } from './plain-offsets';
import { Trie } from './trie';

export interface FoundRoute {
  /** The route's path as it was declared. */
  path: Path;
  /** The member of `path` that matched, joined to the mounts above it if there are any. */
  pattern: PatternSource;
  params: Params;
}

/** Says which owners match a path. A list that it has given out is never changed. */
export class Table<T extends Owner> {
  /** The index of the owner last added. */
  lastIndex = -1;
  private readonly trie: Trie<T>;

  constructor(private readonly options: ReadOptions) {
    this.trie = new Trie(!options.sensitive, !options.strict);
  }

  /** Adds an owner after all the others. Its index is `wantedIndex`, or the next free index if that is higher. */
  add(owner: T, wantedIndex: number): void {
    const index = (this.lastIndex = Math.max(wantedIndex, this.lastIndex + 1));
    owner.patterns.forEach((pattern, member) => {
      const { plain } = pattern;
      if (plain) {
        const hit = new Hit(owner, index, pattern, undefined, plainOffsetsOf(pattern), member, 0);
        return this.trie.add(plainKey(plain), pattern.options.end ? 'exact' : 'prefix', hit);
      }
      pattern.forms.forEach(({ formParts, tree = pattern.tree }, form) => {
        const key = formKey(formParts, pattern.tree, !this.options.sensitive);
        this.trie.add(
          key,
          tree,
          new Hit(owner, index, pattern, undefined, undefined, member, form),
        );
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

  /**
   * One hit for each owner that matches, in the order of declaration. With `mustMount`, a prefix
   * counts only if it can be taken off the path.
   */
  lookUp(path: string, tags: number, isRanked: boolean, mustMount = false): readonly Hit<T>[] {
    const { trie } = this;
    if (path.length >= LONG_PATH && !sharedWorkOn(path))
      return this.lookUpLong(path, tags, isRanked, mustMount);
    trie.search(path, tags, false);
    const { foundCount, prefixes } = trie;
    if (foundCount === 0 && prefixes.areSettled === true) return prefixes.met;
    return this.hitsFound(path, isRanked, mustMount);
  }

  /** Joins what the last search has found to the prefixes that it has met. */
  private hitsFound(path: string, isRanked: boolean, mustMount: boolean): readonly Hit<T>[] {
    const { found, foundCount, prefixes } = this.trie;
    const { met } = prefixes;
    const first = found[0]!;
    // Most lists are one route, alone or behind one middleware, and an array literal is the cheapest to make.
    if (foundCount === 1 && first.isSettled === true && prefixes.areSettled === true) {
      if (met.length === 0) return [first];
      if (met.length === 1 && met[0]!.index < first.index) return [met[0]!, first];
    }
    const hits = new Array<Hit<T>>(met.length + foundCount);
    let areSettled = true;
    let areSorted = true;
    for (let i = 0, last = -1; i < hits.length; i++) {
      const hit = (hits[i] = i < met.length ? met[i]! : found[i - met.length]!);
      if (!hit.isSettled) areSettled = false;
      if (hit.index <= last) areSorted = false;
      last = hit.index;
    }
    if (!areSorted) sortByDeclaration(hits);
    return areSettled ? hits : this.confirmed(hits, path, isRanked, mustMount);
  }

  /** This is a method of its own because its closure, if inside `lookUp`, would cost every call an allocation. */
  private lookUpLong(...args: Parameters<Table<T>['lookUp']>): readonly Hit<T>[] {
    return new SharedWork(args[0]).share(() => this.lookUp(...args));
  }

  /** How many hits a lookup would have to try. */
  effortAt(path: string, tags: number): number {
    this.trie.search(path, tags, false);
    return this.trie.foundCount + this.trie.prefixes.met.length;
  }

  /**
   * A shortcut for `find` that stops at the first plain hit and ignores `use` layers. Gives the
   * route if it is sure to rank first, null if nothing matches, or undefined if only `lookUp` can
   * tell.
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

    const { source } = hit;
    const { names, hasPrototype } = hit.offsets!;
    const params = hasPrototype ? {} : (Object.create(null) as Params);
    // V8 is faster at an assignment that always sees the same name, so the first two parameters
    // each get their own statement.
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

  /** Runs the matchers, and leaves one hit for each owner. */
  private confirmed(
    candidates: readonly Hit<T>[],
    path: string,
    isRanked: boolean,
    mustMount: boolean,
  ): Hit<T>[] {
    const hits: Hit<T>[] = [];
    let last: Hit<T> | undefined;
    let isSettled = false;
    let match: RawMatch | null | undefined;
    for (let i = 0; i < candidates.length; i++) {
      const candidate = candidates[i]!;
      const { index, pattern } = candidate;
      if (!isRanked && index === last?.index) continue;
      if (i === 0 || pattern !== candidates[i - 1]!.pattern || index !== candidates[i - 1]!.index) {
        match = pattern.plain ? undefined : pattern.exec(path);
        isSettled = match === null;
      }
      if (isSettled || (match && isRanked && !candidate.form.covers(path))) continue;
      isSettled = true;
      const hit = match ? candidate.withMatch(match) : candidate;
      if (index === last?.index) hits[hits.length - 1] = last = this.better(last, hit, path);
      else hits.push((last = hit));
    }
    const hasPrefix = mustMount && hits.some((hit) => hit.match && !hit.pattern.options.end);
    return hasPrefix ? hits.filter((hit) => isUsable(hit, path)) : hits;
  }

  /** Chooses between two members of an array of patterns. In Express's syntaxes the first that matches gives the params. */
  private better(earlier: Hit<T>, later: Hit<T>, path: string): Hit<T> {
    const isPolaris = earlier.pattern.options.syntax === 'polaris';
    if (isPolaris && !isUsable(earlier, path)) return later;
    if (!isUsable(later, path) || byRank(earlier.form.rank, later.form.rank) <= 0) return earlier;
    return isPolaris ? later : earlier.withMatch(earlier.match, later);
  }
}

function isUsable({ pattern, match }: Hit<Owner>, path: string): boolean {
  return pattern.options.end || pattern.canMount(path, match);
}
