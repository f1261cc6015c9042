import { canonicalSpelling, type Key, type Step } from './key';

export interface Tagged {
  /** A search sees the entry only if it asks for one of these bits. */
  readonly owner: { readonly tags: number };
}

/** How an entry's key relates to the paths that the entry matches. */
export type Fit =
  /** The path is the key. */
  | 'exact'
  /** The path is the key, or goes on after it with a slash. */
  | 'prefix'
  /** The path begins with the key, and a matcher has the last word. */
  | 'loose';

const SLASH = 0x2f;
const PERCENT = 0x25;
const QUESTION_MARK = 0x3f;

class TrieNode<Entry> {
  /** The label on the way here is `labels[start..end]`. */
  constructor(
    public start: number,
    public end: number,
  ) {}

  /** `children[0]` is for the character `lowest`. */
  lowest = 0;
  children: (TrieNode<Entry> | undefined)[] | undefined;
  parameter: TrieNode<Entry> | undefined;
  exact: Entry[] | undefined;
  extras: Extras<Entry> | undefined;
}

/** What most nodes lack, behind one check. */
class Extras<Entry> {
  prefix: Entry[] = [];
  loose: Entry[] = [];
  rest: TrieNode<Entry> | undefined;
  spelled: Map<string, TrieNode<Entry>> | undefined;
}

/** A radix tree over keys. A search allocates nothing, and leaves its results in the trie. */
export class Trie<Entry extends Tagged> {
  readonly found: Entry[] = [];
  foundCount = 0;
  /** The start and end of each parameter on the way to the entry that `first` returned. */
  bounds = new Int32Array(16);
  /** Whether a parameter on the way held a `%` or a `?`. */
  sawSpecial = false;

  private readonly root = new TrieNode<Entry>(0, 0);
  private labels = new Uint8Array(64);
  private labelsUsed = 0;
  private tags = 0;
  private stopsAtFirst = false;

  constructor(
    private readonly foldsCase: boolean,
    private readonly allowsTrailingSlash: boolean,
  ) {}

  add(key: Key, fit: Fit, entry: Entry): void {
    const node = key.reduce((at, step) => this.follow(at, step), this.root);
    if (key.length > this.bounds.length) this.bounds = new Int32Array(2 * key.length);
    if (fit !== 'exact') (node.extras ??= new Extras())[fit].push(entry);
    else if (node.exact) node.exact.push(entry);
    else node.exact = [entry];
  }

  /** Puts every entry that may match into `found`. */
  all(path: string, tags: number): void {
    this.search(path, tags, false);
  }

  /** The most specific exact entry. `found` gets the other entries that could outrank it. */
  first(path: string, tags: number): Entry | undefined {
    return this.search(path, tags, true);
  }

  private search(path: string, tags: number, stopsAtFirst: boolean): Entry | undefined {
    this.tags = tags;
    this.stopsAtFirst = stopsAtFirst;
    this.foundCount = 0;
    this.sawSpecial = false;
    return this.walk(this.root, path, 0, 0);
  }

  /** Tries text before a parameter, which is the order of specificity. Recurses only at a fork. */
  private walk(node: TrieNode<Entry>, path: string, at: number, bound: number): Entry | undefined {
    const { labels, foldsCase } = this;
    const { length } = path;
    for (;;) {
      if (node.extras !== undefined) this.visit(node.extras, path, at, bound);
      if (at === length) return node.exact && this.arrive(node.exact);

      let code = path.charCodeAt(at);
      if (at + 1 === length && code === SLASH && this.allowsTrailingSlash && node.exact) {
        const entry = this.arrive(node.exact);
        if (entry) return entry;
      }

      const { children, parameter } = node;
      if (children !== undefined) {
        if (foldsCase) code = fold(code);
        const slot = code - node.lowest;
        const child = slot >= 0 && slot < children.length ? children[slot] : undefined;
        if (child !== undefined && at + child.end - child.start <= length) {
          const { end } = child;
          let label = child.start + 1;
          let next = at + 1;
          for (; label < end; label++, next++) {
            const character = path.charCodeAt(next);
            if (character !== labels[label] && !(foldsCase && fold(character) === labels[label]))
              break;
          }
          if (label === end) {
            if (parameter === undefined) {
              node = child;
              at = next;
              continue;
            }
            const entry = this.walk(child, path, next, bound);
            if (entry) return entry;
          }
        }
      }

      if (parameter === undefined) return undefined;
      const start = at;
      for (; at < length; at++) {
        const character = path.charCodeAt(at);
        if (character > QUESTION_MARK) continue;
        if (character === SLASH) break;
        if (character === PERCENT || character === QUESTION_MARK) this.sawSpecial = true;
      }
      if (at === start) return undefined;
      this.bounds[bound++] = start;
      this.bounds[bound++] = at;
      node = parameter;
    }
  }

  private arrive(entries: readonly Entry[]): Entry | undefined {
    if (!this.stopsAtFirst) return void this.collect(entries);
    for (let i = 0; i < entries.length; i++) {
      if ((entries[i]!.owner.tags & this.tags) !== 0) return entries[i];
    }
    return undefined;
  }

  private visit(
    { prefix, loose, rest, spelled }: Extras<Entry>,
    path: string,
    at: number,
    bound: number,
  ): void {
    if (at === 0 || at === path.length || path.charCodeAt(at) === SLASH) this.collect(prefix);
    this.collect(loose);
    if (rest === undefined && spelled === undefined) return;
    let end = path.indexOf('/', at);
    if (end < 0) end = path.length;
    if (rest) this.walk(rest, path, end, bound);
    const child = spelled?.get(canonicalSpelling(path.slice(at, end)));
    if (child) this.walk(child, path, end, bound);
  }

  private collect(entries: readonly Entry[]): void {
    for (let i = 0; i < entries.length; i++) {
      if ((entries[i]!.owner.tags & this.tags) !== 0) this.found[this.foundCount++] = entries[i]!;
    }
  }

  private follow(node: TrieNode<Entry>, step: Step): TrieNode<Entry> {
    if (typeof step === 'string')
      return this.followText(node, this.foldsCase ? step.toLowerCase() : step);
    if (step.type === 'parameter') return (node.parameter ??= new TrieNode(0, 0));
    const extras = (node.extras ??= new Extras());
    if (step.type === 'rest') return (extras.rest ??= new TrieNode(0, 0));
    extras.spelled ??= new Map();
    if (!extras.spelled.has(step.spelling)) extras.spelled.set(step.spelling, new TrieNode(0, 0));
    return extras.spelled.get(step.spelling)!;
  }

  private followText(node: TrieNode<Entry>, text: string): TrieNode<Entry> {
    for (let at = 0; at < text.length;) {
      const code = text.charCodeAt(at);
      let child = node.children?.[code - node.lowest];
      if (child === undefined) return setChild(node, code, this.leaf(text.slice(at)));
      let label = child.start;
      for (; label < child.end && this.labels[label] === text.charCodeAt(at); at++) label++;
      if (label < child.end) {
        const fork = new TrieNode<Entry>(child.start, label);
        child.start = label;
        setChild(fork, this.labels[label]!, child);
        child = setChild(node, code, fork);
      }
      node = child;
    }
    return node;
  }

  private leaf(label: string): TrieNode<Entry> {
    const start = this.labelsUsed;
    this.labelsUsed += label.length;
    if (this.labelsUsed > this.labels.length) {
      const larger = new Uint8Array(2 * this.labelsUsed);
      larger.set(this.labels);
      this.labels = larger;
    }
    for (let i = 0; i < label.length; i++) this.labels[start + i] = label.charCodeAt(i);
    return new TrieNode(start, this.labelsUsed);
  }
}

function setChild<Entry>(
  node: TrieNode<Entry>,
  code: number,
  child: TrieNode<Entry>,
): TrieNode<Entry> {
  const old = node.children ?? [];
  const oldLowest = node.children ? node.lowest : code;
  const lowest = Math.min(oldLowest, code);
  const children = new Array<TrieNode<Entry> | undefined>(
    Math.max(oldLowest + old.length, code + 1) - lowest,
  );
  old.forEach((each, slot) => (children[oldLowest + slot - lowest] = each));
  children[code - lowest] = child;
  node.children = children;
  node.lowest = lowest;
  return child;
}

function fold(code: number): number {
  return code >= 0x41 && code <= 0x5a ? code | 0x20 : code;
}
