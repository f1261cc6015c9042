import type { Tree } from '../../pattern/tree/nodes';
import * as layout from './cells';
import type { Hit, Owner } from './hit';
import { canonicalSpelling, type Key } from './key';
import { segmentEnd } from './layout';
import { NO_PREFIXES, Prefixes } from './prefixes';
import { Sieve } from './sieve';

// Local copies: the optimiser folds these into the walk, but reads an export every time.
const { Cells, EXACT, EXTRAS, HAS_EXTRAS, HAS_PARAMETER, MASK, PARAMETER, ROOT_EDGE, TABLE } =
  layout;

// A node's exact entries are a list in the cells. Its first link also knows the last.
const TAGS = 0;
const ENTRY = 1;
const NEXT = 2;
const LAST = 3;
const LINK_SIZE = 4;

const SLASH = 0x2f;
const AMPERSAND = 0x26;
const TILDE = 0x7e;
const QUESTION_MARK = 0x3f;
const UPPER_A = 0x41;
const UPPER_Z = 0x5a;

/** How an entry's key relates to the paths that the entry matches. */
export type Fit =
  /** The path is the key. */
  | 'exact'
  /** The path is the key, or goes on after it with a slash. */
  | 'prefix'
  /** The path begins with the key, and this tree has the last word. */
  | Tree;

/** What most nodes lack, behind one check. */
interface Extras<T extends Owner> {
  prefixes: Prefixes<T> | undefined;
  loose: Sieve<Hit<T>> | undefined;
  /** Edges, for the steps of these types. */
  rest: number | undefined;
  spelled: Map<string, number> | undefined;
}

/** A radix tree over keys. A search allocates nothing, and leaves its results in the trie. */
export class Trie<T extends Owner> {
  readonly found: Hit<T>[] = [];
  foundCount = 0;
  /** The last that the search passed, which knows them all. */
  prefixes: Prefixes<T> = NO_PREFIXES;
  /** The start and end of each parameter on the way to the entry that `search` returned. */
  bounds = new Int32Array(16);
  /** Whether a parameter on the way held `?` or a code outside `&` to `~`, such as `%`, `#` or space. */
  sawSpecial = false;

  /** The bit that turns an ASCII capital into its small letter; 0 if case counts. */
  private readonly caseBit: number;
  /** Those with no text, as most middleware has. A node for them would be one more step on every walk. */
  private readonly emptyPrefixes = new Prefixes<T>();
  private readonly cells = new Cells();
  private readonly exact: Hit<T>[] = [];
  /** `EXTRAS` cells count from 1. */
  private readonly extras: Extras<T>[] = [];

  constructor(
    foldsCase: boolean,
    private readonly allowsTrailingSlash: boolean,
  ) {
    this.caseBit = foldsCase ? 0x20 : 0;
  }

  add(key: Key, fit: Fit, entry: Hit<T>): void {
    if (fit === 'prefix' && key.length === 1 && key[0] === '') return this.emptyPrefixes.add(entry);
    const node = this.reach(key);
    if (key.length > this.bounds.length) this.bounds = new Int32Array(2 * key.length);
    if (fit === 'prefix') return (this.extrasOf(node).prefixes ??= new Prefixes()).add(entry);
    if (fit !== 'exact') return (this.extrasOf(node).loose ??= new Sieve()).add(entry, fit);

    const link = this.cells.allocate(LINK_SIZE);
    const { array } = this.cells;
    array[link + TAGS] = entry.owner.tags;
    array[link + ENTRY] = this.exact.push(entry) - 1;
    const head = (array[node + EXACT] ||= link);
    if (head !== link) array[array[head + LAST]! + NEXT] = link;
    array[head + LAST] = link;
  }

  /** Copies the tags of one exact entry again, and gives that entry. */
  retag(key: Key, isWanted: (entry: Hit<T>) => boolean): Hit<T> | undefined {
    const node = this.reach(key);
    const { array } = this.cells;
    const entryAt = (link: number): Hit<T> => this.exact[array[link + ENTRY]!]!;
    let link = array[node + EXACT]!;
    // Nearly always it is the one just added.
    if (link !== 0 && isWanted(entryAt(array[link + LAST]!))) link = array[link + LAST]!;
    while (link !== 0 && !isWanted(entryAt(link))) link = array[link + NEXT]!;
    if (link === 0) return undefined;
    array[link + TAGS] = entryAt(link).owner.tags;
    return entryAt(link);
  }

  /**
   * Puts every entry that may match into `found`. With `stopsAtFirst` it instead returns the most
   * specific exact entry, and `found` gets only the other entries that could outrank that.
   */
  search(path: string, tags: number, stopsAtFirst: boolean): Hit<T> | undefined {
    this.foundCount = 0;
    if (!stopsAtFirst) this.prefixes = this.emptyPrefixes.after(NO_PREFIXES, tags);
    this.sawSpecial = false;
    const root = this.cells.array[ROOT_EDGE]!;
    const link = root === 0 ? 0 : this.walk(root, path, 0, 0, tags, stopsAtFirst);
    return link === 0 ? undefined : this.exact[this.cells.array[link + ENTRY]!];
  }

  /**
   * Tries text before a parameter, which is the order of specificity. Recurses only at a fork.
   * The loops over characters hold no calls, and `| 0` keeps their counters in plain registers.
   */
  private walk(
    node: number,
    path: string,
    from: number,
    bound: number,
    tags: number,
    stopsAtFirst: boolean,
  ): number {
    const cells = this.cells.array;
    const { length } = path;
    const caseBit = this.caseBit | 0;
    let cell = node | 0;
    let at = from | 0;
    for (;;) {
      // Each character of the label in turn, and then the flags of the header.
      let word = cells[cell]!;
      while (word >= 0) {
        if (at >= length) return 0;
        const code = path.charCodeAt(at);
        if (code !== word && !((code | caseBit) === word && code >= UPPER_A && code <= UPPER_Z))
          return 0;
        at = (at + 1) | 0;
        cell = (cell + 1) | 0;
        word = cells[cell]!;
      }

      let code = at < length ? path.charCodeAt(at) : SLASH;
      if ((word & HAS_EXTRAS) !== 0) this.visit(cell, path, at, code === SLASH, bound, tags);
      if (at >= length) return this.arrive(cell, tags, stopsAtFirst);
      if (code === SLASH && at + 1 === length && this.allowsTrailingSlash) {
        const link = this.arrive(cell, tags, stopsAtFirst);
        if (link !== 0) return link;
      }

      if ((word & MASK) !== 0) {
        if (code <= UPPER_Z && code >= UPPER_A) code |= caseBit;
        const child = cells[(cells[cell + TABLE]! + (code & word & MASK)) | 0]!;
        if (cells[child] === code && child !== 0) {
          if ((word & HAS_PARAMETER) === 0) {
            cell = (child + 1) | 0;
            at = (at + 1) | 0;
            continue;
          }
          const link = this.walk(child + 1, path, at + 1, bound, tags, stopsAtFirst);
          if (link !== 0) return link;
        }
      }
      if ((word & HAS_PARAMETER) === 0 || code === SLASH) return 0;

      if (!stopsAtFirst) {
        at = segmentEnd(path, at);
        cell = cells[cell + PARAMETER]!;
        continue;
      }
      const start = at;
      do {
        if ((code - AMPERSAND) >>> 0 > TILDE - AMPERSAND || code === QUESTION_MARK)
          this.sawSpecial = true;
        at = (at + 1) | 0;
      } while (at < length && (code = path.charCodeAt(at)) !== SLASH);
      const { bounds } = this;
      bounds[bound] = start;
      bounds[bound + 1] = at;
      bound = (bound + 2) | 0;
      cell = cells[cell + PARAMETER]!;
    }
  }

  private arrive(node: number, tags: number, stopsAtFirst: boolean): number {
    const cells = this.cells.array;
    for (let link = cells[node + EXACT]!; link !== 0; link = cells[link + NEXT]!) {
      if ((cells[link + TAGS]! & tags) === 0) continue;
      if (stopsAtFirst) return link;
      this.found[this.foundCount++] = this.exact[cells[link + ENTRY]!]!;
    }
    return 0;
  }

  private visit(
    node: number,
    path: string,
    at: number,
    isAtBoundary: boolean,
    bound: number,
    tags: number,
  ): void {
    const cells = this.cells.array;
    const { prefixes, loose, rest, spelled } = this.extras[cells[node + EXTRAS]! - 1]!;
    if (prefixes !== undefined && isAtBoundary) this.prefixes = prefixes.after(this.prefixes, tags);
    if (loose !== undefined) this.collect(loose.candidates(path), tags);
    if (rest === undefined && spelled === undefined) return;
    let end = path.indexOf('/', at);
    if (end < 0) end = path.length;
    // Only loose entries lie beyond these edges.
    if (rest) this.walk(cells[rest]!, path, end, bound, tags, false);
    const edge = spelled?.get(canonicalSpelling(path.slice(at, end)));
    if (edge) this.walk(cells[edge]!, path, end, bound, tags, false);
  }

  private collect(entries: readonly Hit<T>[], tags: number): void {
    const { found } = this;
    let count = this.foundCount;
    for (let i = 0; i < entries.length; i++) {
      const entry = entries[i]!;
      if ((entry.owner.tags & tags) !== 0) found[count++] = entry;
    }
    this.foundCount = count;
  }

  /** The header of the node for a key, which is made if it is not there. */
  private reach(key: Key): number {
    let edge = ROOT_EDGE;
    let text = '';
    for (const step of key) {
      if (typeof step === 'string') {
        text += this.caseBit ? step.toLowerCase() : step;
        continue;
      }
      const node = this.cells.reach(edge, text);
      text = '';
      if (step.type === 'parameter') {
        this.cells.flag(node, HAS_PARAMETER);
        edge = node + PARAMETER;
      } else if (step.type === 'rest') {
        edge = this.extrasOf(node).rest ??= this.cells.allocate(1);
      } else {
        const spelled = (this.extrasOf(node).spelled ??= new Map<string, number>());
        edge = spelled.get(step.spelling) ?? this.cells.allocate(1);
        spelled.set(step.spelling, edge);
      }
    }
    return this.cells.reach(edge, text);
  }

  private extrasOf(node: number): Extras<T> {
    const { array } = this.cells;
    this.cells.flag(node, HAS_EXTRAS);
    array[node + EXTRAS] ||= this.extras.push({
      prefixes: undefined,
      loose: undefined,
      rest: undefined,
      spelled: undefined,
    });
    return this.extras[array[node + EXTRAS]! - 1]!;
  }
}
