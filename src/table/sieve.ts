import type { Tree } from '../tree/nodes';

/** The entries at one node of the index for which a matcher has the last word. */
export class Sieve<Entry> {
  private readonly entries: Entry[] = [];

  /** `tree` is that of the entry's form. */
  add(entry: Entry, _tree: Tree): void {
    this.entries.push(entry);
  }

  /** At least those whose tree matches the path, each once, in any order. */
  candidates(_path: string): readonly Entry[] {
    return this.entries;
  }
}
