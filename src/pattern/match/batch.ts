import { withEscapes } from '../tree/escapes';
import { itemsOf, sequence, type Node, type Tree } from '../tree/nodes';
import { toSource } from '../tree/print';
import { contains, isNativeOnly, isUnicode } from '../tree/query';
import { Circuit, type Gate } from './circuit';
import { Evaluation } from './evaluation';
import { gateOf } from './planner';
import { sharedWorkOn } from './shared-work';
import { hasSurrogates, scanOf } from './scan';
import { getOrInsert } from '../maps';

export class BatchEntry {
  readonly root: Node;
  /**
   * Undefined until a batch needs the halves, and null if only a native RegExp can run the tree.
   */
  halves: Halves | null | undefined = undefined;

  constructor(readonly tree: Tree) {
    this.root = withEscapes(tree);
  }
}

/** A tree is cut in two. It matches if its head can end at a position where its tail can begin. */
interface Halves {
  readonly head: Gate;
  readonly tail: Gate;
}

/** A sequence of nodes with which some trees begin, or with which they end. */
class Affix {
  users = 0;
  private readonly longer = new Map<string, Affix>();

  /** Counts one more user of each prefix of `keys`, and returns those prefixes, shortest first. */
  enrol(keys: readonly string[]): Affix[] {
    const runs: Affix[] = [];
    for (const key of keys) {
      const { longer } = runs.at(-1) ?? this;
      runs.push(getOrInsert(longer, key, () => new Affix()));
      runs.at(-1)!.users++;
    }
    return runs;
  }
}

/** Tests many trees against one path. A start or end that they share is matched only once. */
export class Batch {
  private readonly circuit = new Circuit();
  private readonly heads = new Affix();
  private readonly tails = new Affix();

  /** Keeps the entries that match the path, and those that only a native RegExp can test. */
  filter<T extends BatchEntry>(entries: readonly T[], path: string): T[] {
    this.learn(entries.filter(({ halves }) => halves === undefined));
    const evaluation = new Evaluation(this.circuit, scanOf(path, false));
    const dependsOnFlags = hasSurrogates(path);
    const matching = sharedWorkOn(path)?.matching;
    return entries.filter(({ tree, halves }) => {
      if (!halves || (dependsOnFlags && isUnicode(tree.flags))) return true;
      if (!evaluation.meet(halves.head, halves.tail)) return false;
      matching?.add(tree);
      if (tree.whole) matching?.add(tree.whole);
      return true;
    });
  }

  /** Every gate that a test of these entries may have to evaluate. */
  gatesFor(entries: readonly BatchEntry[]): readonly Gate[] {
    this.learn(entries);
    return this.circuit.gates;
  }

  private learn(entries: readonly BatchEntry[]): void {
    const enrolled = entries.flatMap((entry) => {
      entry.halves = null;
      if (contains(entry.root, isNativeOnly)) return [];
      const keys = itemsOf(entry.root).map((item) => `${entry.tree.flags}/${toSource(item)}`);
      const tails = this.tails.enrol(keys.toReversed()).reverse();
      return { entry, heads: this.heads.enrol(keys), tails };
    });
    for (const { entry, heads, tails } of enrolled) {
      const items = itemsOf(entry.root);
      const cut = cheapestCut(heads, tails);
      entry.halves = {
        head: gateOf(this.circuit, sequence(items.slice(0, cut)), entry.tree.flags, false),
        tail: gateOf(this.circuit, sequence(items.slice(cut)), entry.tree.flags, true),
      };
    }
  }
}

/** Chooses how many nodes go into the head, for the least work. A node that n trees share costs each 1/n. */
function cheapestCut(heads: readonly Affix[], tails: readonly Affix[]): number {
  let cut = 0;
  let least = 0;
  let cost = 0;
  heads.forEach((head, i) => {
    cost += 1 / head.users - 1 / tails[i]!.users;
    if (cost <= least) [cut, least] = [i + 1, cost];
  });
  return cut;
}
