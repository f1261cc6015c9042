import { Batch, BatchEntry } from '../../pattern/match/batch';
import { LONG_PATH } from '../../pattern/match/shared-work';
import type { Tree } from '../../pattern/tree/nodes';
import { GramIndex } from './grams';

/** On a short path, running this many matchers costs less than a search of the grams. */
const FEW_ENTRIES = 12;
/** While entries times characters stays below this, separate matchers cost less than a batch. */
const BATCH_WORK = 8192;
/** Testing one entry in a batch costs about as much as searching this many characters for grams. */
const CHARACTERS_PER_ENTRY = 128;

class Item<Entry> extends BatchEntry {
  constructor(
    readonly entry: Entry,
    tree: Tree,
  ) {
    super(tree);
  }
}

/**
 * Holds the forms that the index cannot tell apart, such as unanchored RegExps, and narrows them
 * down for a path so that few matchers have to run.
 */
export class Sieve<Entry> {
  private readonly entries: Entry[] = [];
  private readonly trees: Tree[] = [];
  /** One item for each entry. Items are made only when a path first needs sifting. */
  private readonly items: Item<Entry>[] = [];
  private index: GramIndex<Item<Entry>> | undefined = undefined;
  private batch: Batch | undefined = undefined;

  add(entry: Entry, tree: Tree): void {
    this.entries.push(entry);
    this.trees.push(tree);
  }

  /** Gives every entry whose tree matches the path and perhaps others, each once, in any order. */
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
