import type { Tree } from '../../pattern/tree/nodes';
import * as storage from './cells';
import type { Hit, Owner } from './hit';
import { canonicalSpelling, type IndexKey } from './key';
import { segmentEnd } from './plain-offsets';
import { NO_PREFIXES, Prefixes } from './prefixes';
import { Sieve } from './sieve';

// V8 compiles local constants into `walk`, whereas it would read an imported name on every use.
const { Cells, EXACT, EXTRAS, HAS_EXTRAS, HAS_PARAMETER, MASK, PARAMETER_EDGE, ROOT_EDGE, TABLE } =
  storage;

// A node's exact hits are a linked list in the cells, and these are the fields of a link. Only the
// first link of a list uses `LAST`.
const TAGS = 0;
const HIT = 1;
const NEXT = 2;
const LAST = 3;
const LINK_SIZE = 4;

const SLASH = 0x2f;
const AMPERSAND = 0x26;
const TILDE = 0x7e;
const QUESTION_MARK = 0x3f;
const UPPER_A = 0x41;
const UPPER_Z = 0x5a;

/** How a hit's key relates to the paths that the hit matches. */
export type Fit =
  /** The path is the key. */
  | 'exact'
  /** The path is the key, or goes on after it with a slash. */
  | 'prefix'
  /** The path begins with the key, and this tree decides whether it matches. */
  | Tree;

/** The data that only a few nodes have. The flag `HAS_EXTRAS` marks those nodes for the walk. */
interface Extras<T extends Owner> {
  prefixes: Prefixes<T> | undefined;
  loose: Sieve<Hit<T>> | undefined;
  /** The edges for the `rest` and `spelled` parts of a key. */
  rest: number | undefined;
  spelled: Map<string, number> | undefined;
}

/** A radix tree over keys. A search allocates nothing, and leaves its results in the trie. */
export class Trie<T extends Owner> {
  readonly found: Hit<T>[] = [];
  foundCount = 0;
  /** The prefixes of the last node at which the search met any. Their `met` includes those of earlier nodes. */
  prefixes: Prefixes<T> = NO_PREFIXES;
  /** The start and end of each parameter on the way to the hit that `search` returned. */
  bounds = new Int32Array(16);
  /** Whether a parameter on the way held `?` or a code outside `&` to `~`, such as `%`, `#` or space. */
  sawSpecial = false;

  /** The bit that turns an ASCII capital into its small letter; 0 if case counts. */
  private readonly caseBit: number;
  /** The prefixes with no text, as in `use(fn)`. A node for them would add a step to every walk. */
  private readonly emptyPrefixes = new Prefixes<T>();
  private readonly cells = new Cells();
  private readonly exact: Hit<T>[] = [];
  /** An `EXTRAS` cell holds an index into this list plus 1, so that 0 means none. */
  private readonly extras: Extras<T>[] = [];

  constructor(
    foldsCase: boolean,
    private readonly allowsTrailingSlash: boolean,
  ) {
    this.caseBit = foldsCase ? 0x20 : 0;
  }

  add(key: IndexKey, fit: Fit, hit: Hit<T>): void {
    if (fit === 'prefix' && key.length === 1 && key[0] === '') return this.emptyPrefixes.add(hit);
    const node = this.reach(key);
    if (key.length > this.bounds.length) this.bounds = new Int32Array(2 * key.length);
    if (fit === 'prefix') return (this.extrasOf(node).prefixes ??= new Prefixes()).add(hit);
    if (fit !== 'exact') return (this.extrasOf(node).loose ??= new Sieve()).add(hit, fit);

    const link = this.cells.allocate(LINK_SIZE);
    const { array } = this.cells;
    array[link + TAGS] = hit.owner.tags;
    array[link + HIT] = this.exact.push(hit) - 1;
    const head = (array[node + EXACT] ||= link);
    if (head !== link) array[array[head + LAST]! + NEXT] = link;
    array[head + LAST] = link;
  }

  /** Updates the cells' copy of one exact hit's tags from its owner, and gives that hit. */
  retag(key: IndexKey, isWanted: (hit: Hit<T>) => boolean): Hit<T> | undefined {
    const node = this.reach(key);
    const { array } = this.cells;
    const hitAt = (link: number): Hit<T> => this.exact[array[link + HIT]!]!;
    let link = array[node + EXACT]!;
    // The wanted hit is nearly always the one that was added last.
    if (link !== 0 && isWanted(hitAt(array[link + LAST]!))) link = array[link + LAST]!;
    while (link !== 0 && !isWanted(hitAt(link))) link = array[link + NEXT]!;
    if (link === 0) return undefined;
    array[link + TAGS] = hitAt(link).owner.tags;
    return hitAt(link);
  }

  /**
   * Puts every hit that may match into `found`. With `stopsAtFirst` it instead returns the most
   * specific exact hit, and `found` gets only the other hits that could outrank that.
   */
  search(path: string, tags: number, stopsAtFirst: boolean): Hit<T> | undefined {
    this.foundCount = 0;
    if (!stopsAtFirst) this.prefixes = this.emptyPrefixes.after(NO_PREFIXES, tags);
    this.sawSpecial = false;
    const root = this.cells.array[ROOT_EDGE]!;
    const link = root === 0 ? 0 : this.walk(root, path, 0, 0, tags, stopsAtFirst);
    return link === 0 ? undefined : this.exact[this.cells.array[link + HIT]!];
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
      // `word` is each character of the label in turn, and then the flags of the header.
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
        cell = cells[cell + PARAMETER_EDGE]!;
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
      cell = cells[cell + PARAMETER_EDGE]!;
    }
  }

  private arrive(node: number, tags: number, stopsAtFirst: boolean): number {
    const cells = this.cells.array;
    for (let link = cells[node + EXACT]!; link !== 0; link = cells[link + NEXT]!) {
      if ((cells[link + TAGS]! & tags) === 0) continue;
      if (stopsAtFirst) return link;
      this.found[this.foundCount++] = this.exact[cells[link + HIT]!]!;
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
    const end = segmentEnd(path, at);
    // Beyond these edges lie only hits that need a matcher, so these walks return no exact hit.
    if (rest) this.walk(cells[rest]!, path, end, bound, tags, false);
    const edge = spelled?.get(canonicalSpelling(path.slice(at, end)));
    if (edge) this.walk(cells[edge]!, path, end, bound, tags, false);
  }

  private collect(hits: readonly Hit<T>[], tags: number): void {
    const { found } = this;
    let count = this.foundCount;
    for (let i = 0; i < hits.length; i++) {
      const hit = hits[i]!;
      if ((hit.owner.tags & tags) !== 0) found[count++] = hit;
    }
    this.foundCount = count;
  }

  /** The header of the node for a key, which is made if it is not there. */
  private reach(key: IndexKey): number {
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
        edge = node + PARAMETER_EDGE;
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
