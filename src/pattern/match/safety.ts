import { charSet } from '../tree/char-set';
import { ANY, repeat, sequence, type Node, type Repeat } from '../tree/nodes';
import { escapeText } from '../tree/print';
import {
  canBeEmpty,
  childrenOf,
  contains,
  isAnchor,
  isAnchored,
  isUnicode,
  isZeroWidth,
} from '../tree/query';

/** Work as a polynomial in the characters left, r. Term k grows as r to the power of k. */
type Growth = readonly number[];

/** An upper bound on a backtracking engine's work from some point to the end of the pattern. */
interface Cost {
  /** A bit for each character that can come next. Any other character fails after `miss` steps. */
  readonly first: bigint;
  readonly miss: number;
  readonly work: Growth;
  /** The number of ways to get from this point to the next repetition of the enclosing loop. */
  readonly rounds: number;
}

const NON_ASCII = 1n << 128n;
const SURROGATE = 1n << 129n;
const END_OF_INPUT = 1n << 130n;
const ANYTHING = (1n << 131n) - 1n;
const DONE: Cost = { first: ANYTHING, miss: 1, work: [1], rounds: 0 };
const UNBOUNDED: Cost = { first: ANYTHING, miss: Infinity, work: [Infinity], rounds: Infinity };

/** The steps that we allow a native RegExp: about 0.1 ms on a short path, and 0.5 ms on 16 KB. */
const FIXED_ALLOWANCE = 100_000;
const ALLOWANCE_PER_CHARACTER = 24;
/** The linear matcher's cost per character for each node of a lookaround, measured on `\p{L}`. */
const STEPS_PER_PART_OF_LOOK = 1 / 16;
/** On a path of about this length, even the simplest pattern is matched in linear time. */
const MAX_LENGTH = 1 << 20;
/** Work that grows with a higher power than this counts as unbounded. */
const MAX_CUTS = 16;
const MAX_LOOKAROUND = 2000;
/** V8 is slow to compile a larger RegExp, and refuses a much larger one. */
const MAX_SIZE = 20_000;

/** The longest path on which a native RegExp for the tree is sure to be quick, or -1 for none. */
export function longestNativePath(root: Node, flags: string): number {
  if (sizeOf(root) > MAX_SIZE) return -1;
  const searched = isAnchored(root) ? root : sequence([repeat(ANY, 0, Infinity), root]);
  const { work } = new Estimator(flags, true).cost(searched, DONE);
  const perCharacter = Math.max(
    ALLOWANCE_PER_CHARACTER,
    sizeOfLooks(root) * STEPS_PER_PART_OF_LOOK,
  );
  const isQuick = (length: number): boolean =>
    workAt(work, length) <= FIXED_ALLOWANCE + perCharacter * length;
  if (!isQuick(0)) return -1;
  let longest = 0;
  for (let step = MAX_LENGTH; step >= 1; step /= 2) if (isQuick(longest + step)) longest += step;
  return longest;
}

/** Names what in the tree rules out matching in linear time, if anything does. */
export function obstacleToLinearTime(root: Node, flags: string): string | undefined {
  if (contains(root, ({ type }) => type === 'backreference')) return 'a backreference';
  if (contains(root, ({ type }) => type === 'opaque')) return 'inline flags or a class of strings';
  const estimator = new Estimator(flags, true);
  const isUnbounded = (node: Node): boolean => estimator.lookaroundCost(node) > MAX_LOOKAROUND;
  return contains(root, isUnbounded) ? 'an unbounded lookaround' : undefined;
}

function sizeOf(node: Node): number {
  if (node.type === 'text') return node.value.length;
  return childrenOf(node).reduce((size, child) => size + sizeOf(child), 1);
}

function sizeOfLooks(node: Node): number {
  if (node.type === 'look') return sizeOf(node);
  return childrenOf(node).reduce((size, child) => size + sizeOfLooks(child), 0);
}

function workAt(growth: Growth, length: number): number {
  let ways = 1;
  return growth.reduce((work, term, cuts) => {
    if (cuts > 0) ways *= (length + cuts) / cuts;
    return work + term * ways;
  }, 0);
}

function combine(a: Growth, b: Growth, how: (x: number, y: number) => number): Growth {
  return (a.length > b.length ? a : b).map((_, k) => how(a[k] ?? 0, b[k] ?? 0));
}

function sum(a: Growth, b: Growth): Growth {
  return combine(a, b, (x, y) => x + y);
}

function plus(growth: Growth, steps: number): Growth {
  return growth.with(0, growth[0]! + steps);
}

/** The total if the same work is done again from every later position. */
function atEachPosition(growth: Growth): Growth {
  return growth.length > MAX_CUTS ? UNBOUNDED.work : [0, ...growth];
}

class Estimator {
  constructor(
    private readonly flags: string,
    /**
     * False in a lookbehind, which runs backwards, so that a node's first character is no guide.
     */
    private readonly forwards: boolean,
  ) {}

  cost(node: Node, then: Cost): Cost {
    switch (node.type) {
      case 'text':
      case 'class': {
        const steps = node.type === 'text' ? Math.ceil(node.value.length / 4) : 1;
        return {
          first: this.firstOf(node),
          miss: 1,
          work: plus(then.work, steps),
          rounds: then.rounds,
        };
      }
      case 'sequence': {
        const items = this.forwards ? node.items : node.items.toReversed();
        return items.reduceRight((rest, item) => this.cost(item, rest), then);
      }
      case 'choice':
        return this.either(node.options.map((option) => this.cost(option, then)));
      case 'capture':
        return this.cost(node.body, then);
      case 'repeat':
        return this.repeat(node, then);
      case 'anchor':
      case 'look': {
        const steps = 1 + this.lookaroundCost(node);
        const work = plus(then.work, steps);
        if (isAnchor(node, '$') && this.forwards)
          return { ...then, first: END_OF_INPUT, miss: 1, work };
        return { ...then, miss: then.miss + steps, work };
      }
      default:
        return UNBOUNDED;
    }
  }

  lookaroundCost(node: Node): number {
    if (node.type !== 'look') return 0;
    const { work } = new Estimator(this.flags, !node.behind).cost(node.body, DONE);
    return work.length > 1 ? Infinity : work[0]!;
  }

  /** Of alternatives that start with different characters, only one can be tried in full. */
  private either(ways: readonly Cost[]): Cost {
    return ways.reduce((a, b) => {
      const first = a.first | b.first;
      const miss = a.miss + b.miss;
      if (this.overlap(a.first, b.first))
        return { first, miss, work: sum(a.work, b.work), rounds: a.rounds + b.rounds };
      const work = combine(plus(a.work, b.miss), plus(b.work, a.miss), Math.max);
      return { first, miss, work, rounds: Math.max(a.rounds, b.rounds) };
    });
  }

  private repeat({ body, min, max }: Repeat, then: Cost): Cost {
    let cost = max === Infinity ? this.loop(body, then) : then;
    for (let count = min; count < max && max !== Infinity; count++) {
      cost = this.either([this.cost(body, cost), then]);
    }
    if (cost.work.includes(Infinity)) return UNBOUNDED;
    // A loop's cost includes its first repetition. Adding that again would double at each nesting.
    const paid = Number(max === Infinity && min > 0);
    if (paid) cost = { ...cost, first: this.leading(body) };
    for (let count = paid; count < min; count++) cost = this.cost(body, cost);
    return cost;
  }

  /**
   * The cost of an unlimited repeat. It is bounded only if each repetition leads to the next in
   * just one way, since the rest of the pattern then runs at most once per position.
   */
  private loop(body: Node, then: Cost): Cost {
    if (canBeEmpty(body)) return UNBOUNDED;
    const first = this.leading(body);
    const round = this.cost(body, { first, miss: 1, work: [1], rounds: 1 });
    if (round.rounds > 1) return UNBOUNDED;
    const isAmbiguous = this.overlap(this.atStops(body), then.first);
    return {
      first: first | then.first,
      miss: round.miss + then.miss,
      work: sum(
        atEachPosition(plus(round.work, then.miss)),
        isAmbiguous ? atEachPosition(then.work) : then.work,
      ),
      rounds: isAmbiguous && then.rounds > 0 ? Infinity : then.rounds,
    };
  }

  private overlap(a: bigint, b: bigint): boolean {
    return !this.forwards || (a & b) !== 0n;
  }

  /** The characters with which the node can begin. */
  private leading(node: Node): bigint {
    if (node.type !== 'sequence') return this.gather(node, (child) => this.leading(child));
    const end = node.items.findIndex((item) => !canBeEmpty(item));
    const items = end < 0 ? node.items : node.items.slice(0, end + 1);
    return items.reduce((bits, item) => bits | this.leading(item), 0n);
  }

  /** The characters with which any part of the node can begin. */
  private atStops(node: Node): bigint {
    return this.gather(node, (child) => this.atStops(child));
  }

  private gather(node: Node, ofChild: (child: Node) => bigint): bigint {
    if (node.type === 'text' || node.type === 'class') return this.firstOf(node);
    return isZeroWidth(node)
      ? 0n
      : childrenOf(node).reduce((bits, child) => bits | ofChild(child), 0n);
  }

  private firstOf(node: Node & { type: 'text' | 'class' }): bigint {
    if (node.type === 'class') {
      const { asciiBits, beyondAscii } = charSet(node.source, this.flags);
      return (
        asciiBits | (beyondAscii.narrow ? NON_ASCII : 0n) | (beyondAscii.wide ? SURROGATE : 0n)
      );
    }
    if (node.value === '') return ANYTHING;
    const { asciiBits } = charSet(escapeText(node.value[0]!), this.flags);
    const foldsBeyondAscii = isUnicode(this.flags) && /^[ks]/i.test(node.value);
    if (/^[\ud800-\udfff]/.test(node.value)) return SURROGATE;
    return node.value > '\x7f' || foldsBeyondAscii ? asciiBits | NON_ASCII : asciiBits;
  }
}
