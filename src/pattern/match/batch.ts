import { withEscapes } from '../tree/escapes';
import { itemsOf, sequence, type Node, type Tree } from '../tree/nodes';
import { toSource } from '../tree/print';
import { contains, isNativeOnly, isUnicode } from '../tree/query';
import { Circuit, type Gate } from './circuit';
import { Evaluation } from './evaluation';
import { gateOf } from './planner';
import { sharedReading } from './reading';
import { hasSurrogates, scanOf } from './scan';

/** A tree, as a member of one batch. */
export class BatchEntry {
  readonly root: Node;
  /** Null where only the native engine can tell, and undefined until the batch first needs them. */
  halves: Halves | null | undefined = undefined;

  constructor(readonly tree: Tree) {
    this.root = withEscapes(tree);
  }
}

/** A tree matches where a match of its head ends and one of its tail begins. */
interface Halves {
  readonly head: Gate;
  readonly tail: Gate;
}

/** A run of items with which some trees begin, or end. */
class Affix {
  users = 0;
  private readonly longer = new Map<string, Affix>();

  /** Counts a user for each run that leads up to all of `keys`, and gives those runs. */
  enrol(keys: readonly string[]): Affix[] {
    const runs: Affix[] = [];
    for (const key of keys) {
      const { longer } = runs.at(-1) ?? this;
      if (!longer.has(key)) longer.set(key, new Affix());
      runs.push(longer.get(key)!);
      runs.at(-1)!.users++;
    }
    return runs;
  }
}

/**
 * Tests many trees in one circuit. How they begin alike, and how they end alike, is worked out
 * once.
 */
export class Batch {
  private readonly circuit = new Circuit();
  private readonly heads = new Affix();
  private readonly tails = new Affix();

  /** Those that match the path, and those of which only the native engine can tell. */
  filter<T extends BatchEntry>(entries: readonly T[], path: string): T[] {
    this.learn(entries.filter(({ halves }) => halves === undefined));
    const evaluation = new Evaluation(this.circuit, scanOf(path, false));
    const dependsOnFlags = hasSurrogates(path);
    const matching = sharedReading(path)?.matching;
    return entries.filter(({ tree, halves }) => {
      if (!halves || (dependsOnFlags && isUnicode(tree.flags))) return true;
      if (!evaluation.meet(halves.head, halves.tail)) return false;
      matching?.add(tree);
      if (tree.whole) matching?.add(tree.whole);
      return true;
    });
  }

  /** All that testing them may take. */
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

/**
 * How many items go to the head. On either side, an item's cost is divided among its users there.
 */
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
