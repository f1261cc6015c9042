import { Batch, BatchEntry } from '../../pattern/match/batch';
import { LONG_PATH } from '../../pattern/match/reading';
import type { Tree } from '../../pattern/tree/nodes';
import { GramIndex } from './grams';

/** On a short path, so few matchers cost less than a search of the index. */
const FEW_ENTRIES = 12;
/** Entries times characters. Below this, their matchers cost less than a batch. */
const BATCH_WORK = 8192;
/**
 * On a long path, an entry in a batch costs about as much as searching so many characters for
 * scraps of text.
 */
const CHARACTERS_PER_ENTRY = 128;

class Item<Entry> extends BatchEntry {
  constructor(
    readonly entry: Entry,
    tree: Tree,
  ) {
    super(tree);
  }
}

/** The entries at one node of the index for which a matcher has the last word. */
export class Sieve<Entry> {
  private readonly entries: Entry[] = [];
  private readonly trees: Tree[] = [];
  /** Made from the first so many entries, when a path calls for it. */
  private readonly items: Item<Entry>[] = [];
  private index: GramIndex<Item<Entry>> | undefined = undefined;
  private batch: Batch | undefined = undefined;

  /** `tree` is that of the entry's form. */
  add(entry: Entry, tree: Tree): void {
    this.entries.push(entry);
    this.trees.push(tree);
  }

  /** At least those whose tree matches the path, each once, in any order. */
  candidates(path: string): readonly Entry[] {
    const { entries } = this;
    const isSifted = entries.length > FEW_ENTRIES || suitsBatch(entries.length, path);
    return isSifted ? this.sift(path) : entries;
  }

  private sift(path: string): Entry[] {
    const { entries, trees, items } = this;
    const index = (this.index ??= new GramIndex());
    for (let i = items.length; i < entries.length; i++) {
      const item = new Item(entries[i]!, trees[i]!);
      items.push(item);
      index.add(item, item.root, item.tree.flags);
    }
    const isWorthSearching = items.length > FEW_ENTRIES + path.length / CHARACTERS_PER_ENTRY;
    let found = isWorthSearching ? index.find(path) : items;
    if (suitsBatch(found.length, path)) found = (this.batch ??= new Batch()).filter(found, path);
    return found.map(({ entry }) => entry);
  }
}

function suitsBatch(entries: number, { length }: string): boolean {
  return length >= LONG_PATH && entries > 1 && entries * length >= BATCH_WORK;
}
