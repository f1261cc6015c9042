import { withEscapes } from '../tree/escapes';
import type { Node, Tree } from '../tree/nodes';
import { contains, isNativeOnly } from '../tree/query';
import { Batch, BatchEntry } from './batch';
import { Circuit, WORD, type Gate } from './circuit';
import { planOf } from './planner';
import { longestNativePath } from './safety';

/** Node's default limit on a request's head. */
const PATH_LENGTH = 16_384;
/** In operations on a word: about 2 ms where the bound is tight. */
export const MAX_WORK = 750_000;
/** A gate in a loop waits for the one before it in every round, which measures this much slower. */
const LOOP_WEIGHT = 2.5;
/** For the walk to go once round a loop. */
const ROUND_WORK = 30;
/** A counted group is written out round by round, which has measured up to this much slower. */
const COUNT_WEIGHT = 4;
/** The texts that tell a table's routes apart cannot all be common in one path. */
const TEXT_GATE_WORK = 45;

/** What can make matching slow on a long path, linear though it is. Judged from the tree alone. */
export function obstacleToSpeed(tree: Tree): string | undefined {
  const root = withEscapes(tree);
  // `obstacleToLinearTime` speaks for those that only the native engine can run.
  if (contains(root, isNativeOnly) || longestNativePath(root, tree.flags) >= PATH_LENGTH)
    return undefined;
  const circuit = new Circuit();
  planOf(circuit, root, tree.flags);
  const { inLoops, outside } = workOf(circuit.gates);
  if (contains(root, isLargeCount) && COUNT_WEIGHT * (inLoops + outside) > MAX_WORK)
    return 'a large count on a repeated group';
  const looping = inLoops + workOfWalk(circuit.gates);
  if (looping + outside <= MAX_WORK) return undefined;
  return looping > outside
    ? 'a repeated group with many parts or very short rounds'
    : 'a great many parts';
}

/** For trees that one long path puts to the test together. */
export function workOfBatch(trees: readonly Tree[]): number {
  const gates = new Batch().gatesFor(trees.map((tree) => new BatchEntry(tree)));
  const { inLoops, outside } = workOf(gates, TEXT_GATE_WORK);
  return inLoops + outside;
}

/** Taking the captures goes along the path once, round by round. */
function workOfWalk(gates: readonly Gate[]): number {
  const shortest = gates.reduce(
    (least, { cycle }) => Math.min(least, cycle?.shortestRound ?? least),
    Infinity,
  );
  return (ROUND_WORK * PATH_LENGTH) / shortest;
}

function isLargeCount(node: Node): boolean {
  if (node.type !== 'repeat' || node.body.type === 'class') return false;
  const isCounted = node.body.type === 'text' && node.body.value.length === 1;
  return !isCounted && (node.max === Infinity ? node.min : node.max) > WORD;
}

function workOf(
  gates: readonly Gate[],
  mostForText = Infinity,
): { inLoops: number; outside: number } {
  // How far apart each gate's positions can lie. Those near an anchor fill only a few words.
  const spreads: number[] = [];
  const work = { inLoops: 0, outside: 0 };
  for (const gate of gates) {
    const spread = spreadOf(gate, spreads);
    spreads.push(spread);
    const words = 1 + Math.min(spread, PATH_LENGTH) / WORD;
    if (gate.cycle) work.inLoops += LOOP_WEIGHT * (PATH_LENGTH / gate.cycle.shortestRound + words);
    else if (gate.kind === 'shift' && gate.distance === 1)
      work.outside += Math.min(words, mostForText);
    else work.outside += words * (gate.text?.value.length ?? 1);
  }
  return work;
}

function spreadOf(
  { kind, input, other, distance, text }: Gate,
  spreads: readonly number[],
): number {
  const [a, b] = [spreads[input.id]!, spreads[other.id]!];
  if (kind === 'nowhere' || kind === 'start' || kind === 'end') return 0;
  if (kind === 'shift') return (distance === 0 ? Math.min(a, b) : a) + distance;
  if (kind === 'flood') return a + distance;
  if (kind === 'text') return a + text!.value.length;
  return kind === 'union' ? Math.max(a, b) : Infinity;
}
