import type { RawMatch } from '../match/matcher';
import { decodeParam, emptyParams, type Params } from '../match/params';
import { byRank, compareRanks } from '../rank/rank';
import type { ReadOptions } from '../syntax/options';
import { Hit, hitsOf, type Entry, type Owner } from './entry';
import { plainKey, shapeKey } from './key';
import type { Pattern } from './pattern';
import { Trie } from './trie';

export class Table<T extends Owner> {
  private readonly trie: Trie<Entry<T>>;
  /** Routes with the same parameters share one list, which then stays in the cache. */
  private readonly nameLists = new Map<string, readonly string[]>();

  constructor(private readonly options: ReadOptions) {
    this.trie = new Trie(!options.sensitive, !options.strict);
  }

  add(owner: T): void {
    owner.patterns.forEach((pattern, member) => {
      if (pattern.plain) {
        const fit = pattern.options.end ? 'exact' : 'prefix';
        return this.trie.add(plainKey(pattern.plain), fit, this.entry(owner, member, 0));
      }
      pattern.forms.forEach(({ shape, tree = pattern.tree }, form) => {
        const key = shapeKey(shape, pattern.tree, !this.options.sensitive);
        this.trie.add(key, tree, this.entry(owner, member, form));
      });
    });
  }

  retag(owner: T): void {
    for (const { plain } of owner.patterns) {
      for (const entry of plain ? this.trie.retag(plainKey(plain)) : [])
        entry.sureTags = entry.owner.sureTags;
    }
  }

  /** One hit for each owner that matches, in the order of declaration. */
  lookUp(path: string, tags: number, isRanked: boolean): readonly Hit<T>[] {
    const { trie } = this;
    trie.search(path, tags, false);
    const { found, foundCount } = trie;
    if (foundCount === 1 && found[0]!.pattern.plain) return hitsOf(found[0]!);
    sortByDeclaration(found, foundCount);

    const hits: Hit<T>[] = [];
    let last: Hit<T> | undefined;
    let settled: Pattern | undefined;
    let match: RawMatch | null | undefined;
    for (let i = 0; i < foundCount; i++) {
      const entry = found[i]!;
      const { owner, pattern } = entry;
      if (pattern === settled || (!isRanked && owner === last?.owner)) continue;
      if (i === 0 || pattern !== found[i - 1]!.pattern)
        match = pattern.plain ? undefined : pattern.exec(path);
      if (match === null) continue;
      if (match && isRanked && !pattern.forms[entry.form]!.covers(path)) continue;
      settled = pattern;
      const hit = new Hit(owner, pattern, match, entry);
      if (owner === last?.owner) hits[hits.length - 1] = last = this.better(last, hit, path);
      else hits.push((last = hit));
    }
    return hits;
  }

  /**
   * A shortcut for the common case. Gives a plain entry that is sure to rank first, null if nothing
   * matches, or undefined if it takes `lookUp` to tell.
   */
  bestPlain(path: string, tags: number): Entry<T> | null | undefined {
    const { trie } = this;
    const entry = trie.search(path, tags, true);
    if (entry === undefined) return trie.foundCount === 0 ? null : undefined;
    if ((entry.sureTags & tags) === 0) return undefined;
    for (let i = 0; i < trie.foundCount; i++) {
      const { pattern, form } = trie.found[i]!;
      const verdict = compareRanks(entry.pattern.forms[0]!.rank, pattern.forms[form]!.rank);
      if (verdict === undefined || verdict.sign > 0) return undefined;
    }
    return trie.sawSpecial && path.includes('?') ? undefined : entry;
  }

  /** The entry for a path, if it is plain, its values are ordinary text, and nothing else may match. */
  solePlain(path: string, tags: number): Entry<T> | undefined {
    const { trie } = this;
    trie.search(path, tags, false);
    return trie.foundCount === 1 && !trie.sawSpecial && trie.found[0]!.pattern.plain
      ? trie.found[0]
      : undefined;
  }

  /** The params of what `bestPlain` has just given. */
  plainParams({ source, names }: Entry<T>, path: string): Params {
    const params = emptyParams(source, this.options.syntax);
    // V8 learns at each assignment which name it sees. Apart, the first two often see only one.
    if (names.length > 0) params[names[0]!] = this.plainValue(0, path);
    if (names.length > 1) params[names[1]!] = this.plainValue(1, path);
    for (let i = 2; i < names.length; i++) params[names[i]!] = this.plainValue(i, path);
    return params;
  }

  private plainValue(i: number, path: string): string {
    const { bounds, sawSpecial } = this.trie;
    const value = path.substring(bounds[2 * i]!, bounds[2 * i + 1]);
    return sawSpecial ? decodeParam(value) : value;
  }

  private entry(owner: T, member: number, form: number): Entry<T> {
    const pattern = owner.patterns[member]!;
    const own = pattern.plain?.names ?? [];
    const names = this.nameLists.get(own.join()) ?? own;
    if (names === own) this.nameLists.set(own.join(), own);
    return {
      owner,
      pattern,
      member,
      form,
      source: pattern.source,
      names,
      sureTags: owner.sureTags,
      alone: undefined,
    };
  }

  /** Of two members of an array. In Express's syntaxes the first that matches gives the params. */
  private better(earlier: Hit<T>, later: Hit<T>, path: string): Hit<T> {
    const isUsable = ({ pattern, match }: Hit<T>): boolean =>
      pattern.options.end || pattern.canMount(path, match);
    const isPolaris = this.options.syntax === 'polaris';
    if (isPolaris && !isUsable(earlier)) return later;
    if (!isUsable(later) || byRank(earlier.form.rank, later.form.rank) <= 0) return earlier;
    return isPolaris ? later : earlier.rankedAs(later);
  }
}

function byDeclaration(a: Entry<Owner>, b: Entry<Owner>): number {
  return a.owner.index - b.owner.index || a.member - b.member || a.form - b.form;
}

const SHORT_LIST = 16;

/** Sorts the first `count` in place. `Array.sort` costs more than a whole lookup on a short list. */
function sortByDeclaration<E extends Entry<Owner>>(entries: E[], count: number): void {
  if (count > SHORT_LIST) {
    entries.length = count;
    entries.sort(byDeclaration);
    return;
  }
  for (let i = 1; i < count; i++) {
    const entry = entries[i]!;
    let at = i;
    for (; at > 0 && byDeclaration(entries[at - 1]!, entry) > 0; at--)
      entries[at] = entries[at - 1]!;
    entries[at] = entry;
  }
}
