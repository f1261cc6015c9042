import { withEscapes } from '../tree/escapes';
import type { Node, Tree } from '../tree/nodes';
import { contains, isNativeOnly } from '../tree/query';
import { Batch, BatchEntry } from './batch';
import { Circuit, WORD, type Gate } from './circuit';
import { planOf } from './planner';
import { longestNativePath } from './safety';

/** Node's default limit on a request's head. */
const PATH_LENGTH = 16_384;
/** The most work that we call quick, in operations on a word. It takes up to about 2 ms. */
export const MAX_WORK = 750_000;
/** A gate in a loop waits for the previous gate, and was measured to be this much slower. */
const LOOP_WEIGHT = 2.5;
/** The work for `walk` to pass once through a loop. */
const ROUND_WORK = 30;
/** A group with a count is planned once per repetition, and was measured up to this much slower. */
const COUNT_WEIGHT = 4;
/** A cap on the work for one character of text: no path can be full of every route's text. */
const TEXT_GATE_WORK = 45;

/** Names what in the tree can make matching slow on a long path, although the time is linear. */
export function obstacleToSpeed(tree: Tree): string | undefined {
  const root = withEscapes(tree);
  // `obstacleToLinearTime` reports the trees that only a native RegExp can run.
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

/** Estimates the work of testing one long path against all of these trees together. */
export function workOfBatch(trees: readonly Tree[]): number {
  const gates = new Batch().gatesFor(trees.map((tree) => new BatchEntry(tree)));
  const { inLoops, outside } = workOf(gates, TEXT_GATE_WORK);
  return inLoops + outside;
}

/** To find the captures, `walk` passes along the path once, one repetition at a time. */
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
  // A gate's spread is how far apart its positions can lie. Near an anchor they fill few words.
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
