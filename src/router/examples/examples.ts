import { compileProgram, type Program } from './compiler';
import { groupBy, oncePer } from '../../pattern/maps';
import { withEscapes } from '../../pattern/tree/escapes';
import type { Tree } from '../../pattern/tree/nodes';
import { contains, isAnchor, isNativeOnly, isZeroWidth } from '../../pattern/tree/query';

/** The characters that a request's path can hold, the most readable first. */
export const ALPHABET = [
  ...'x1abcdefghijklmnopqrstuvwyz023456789ABCDEFGHIJKLMNOPQRSTUVWXYZ-_./~!$&\'()*+,;=:@%[]^|"<>\\`{}',
];
/** The search gives up once the states that it has visited hold this many threads. */
const MAX_THREADS = 30_000;

/** The path that was found, `none` if there is no such path, or `unknown` if the search gave up. */
export type Example = { readonly path: string } | 'none' | 'unknown';

/** A thread is one position in a program. These are all the positions that a path so far can lead to. */
type Threads = readonly number[];

/**
 * Whether the search knows exactly which paths a tree matches. The search assumes that every
 * lookaround holds, so for a tree with a lookaround it accepts too many paths.
 */
export function isExact(tree: Tree): boolean {
  return !contains(
    withEscapes(tree),
    (node) =>
      isNativeOnly(node) || (isZeroWidth(node) && !isAnchor(node, '^') && !isAnchor(node, '$')),
  );
}

/**
 * A shortest path that all of `wanted` match and none of `unwanted`. It is found by running the
 * trees' automata side by side.
 */
export function findExample(wanted: readonly Tree[], unwanted: readonly Tree[] = []): Example {
  const trees = [...wanted, ...unwanted];
  if (trees.some(({ root }) => contains(root, isNativeOnly))) return 'unknown';
  const all = trees.map(programOf);
  const isWanted = (i: number): boolean => i < wanted.length;
  const queue = [{ path: '', state: all.map((program) => spread(program, [0], true, false)) }];
  const alphabet = distinctCharacters(all);
  const seen = new Set<string>();
  let threadsVisited = 0;

  for (const { path, state } of queue) {
    if (path && state.every((threads, i) => accepts(all[i]!, threads) === isWanted(i)))
      return { path };
    threadsVisited += state.reduce((count, threads) => count + threads.length, 0);
    if (threadsVisited > MAX_THREADS) return 'unknown';
    for (const character of path ? alphabet : ['/']) {
      const code = character.charCodeAt(0);
      const taken = state.map((threads, i) => take(all[i]!, threads, code));
      if (taken.some((threads, i) => isWanted(i) && threads.length === 0)) continue;
      const key = taken.join(';');
      if (seen.has(key)) continue;
      seen.add(key);
      queue.push({
        path: path + character,
        state: taken.map((pcs, i) => spread(all[i]!, pcs, false, false)),
      });
    }
  }
  return 'none';
}

const programOf = oncePer((tree: Tree) => compileProgram(withEscapes(tree), tree.flags));

/** The first of each group of characters that none of the programs tells apart. */
function distinctCharacters(all: readonly Program[]): string[] {
  const known = all.map(signaturesOf);
  const groups = groupBy(ALPHABET, (_, i) => known.map((each) => each[i]).join());
  return Array.from(groups.values(), ([first]) => first!);
}

/** For each character of the alphabet, which of the program's sets hold it. */
const signaturesOf = oncePer(({ code }: Program): readonly string[] => {
  const sets = [...new Set(code.flatMap(({ set }) => set ?? []))];
  return ALPHABET.map((character) =>
    sets.map((set) => Number(set.has(character.charCodeAt(0)))).join(''),
  );
});

function take({ code }: Program, threads: Threads, character: number): Threads {
  const taken: number[] = [];
  for (const pc of threads) {
    const { op, set } = code[pc]!;
    // A pattern without `$` that has matched still matches, whatever characters follow.
    if (op === 'match') taken.push(pc);
    else if (set?.has(character)) taken.push(pc + 1);
  }
  return taken;
}

function accepts(program: Program, threads: Threads): boolean {
  return spread(program, threads, false, true).some((pc) => program.code[pc]!.op === 'match');
}

/** Follows the instructions that take no character, up to those that wait for one or for the end. */
function spread({ code }: Program, from: Threads, isAtStart: boolean, isAtEnd: boolean): Threads {
  const reached = new Set(from);
  const waiting: number[] = [];
  for (const pc of reached) {
    const { op, a, b } = code[pc]!;
    if (op === 'char' || op === 'match' || (op === 'end' && !isAtEnd)) waiting.push(pc);
    else if (op === 'split') reached.add(a).add(b);
    else if (op === 'jump') reached.add(a);
    else if (op !== 'start' || isAtStart) reached.add(pc + 1);
  }
  return waiting.sort((x, y) => x - y);
}

export function pathOfExample(example: Example): string | undefined {
  return typeof example === 'string' ? undefined : example.path;
}
