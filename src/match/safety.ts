import { charSet } from '../tree/char-set';
import { ANY, itemsOf, repeat, sequence, type Node, type Repeat } from '../tree/nodes';
import { escapeText } from '../tree/print';
import { contains, isAnchor, isAnchored, isUnicode, isZeroWidth } from '../tree/query';

/** An upper bound on a backtracking engine's work from some point to the end of the pattern. */
interface Cost {
  /** What the input must hold next for the work to go past `miss`: a bit for each ASCII code. */
  readonly first: bigint;
  readonly miss: number;
  /** The work is at most `fixed + perCharacter * length`. */
  readonly fixed: number;
  readonly perCharacter: number;
}

const NON_ASCII = 1n << 128n;
const END_OF_INPUT = 1n << 129n;
const ANYTHING = (1n << 130n) - 1n;
const DONE: Cost = { first: ANYTHING, miss: 1, fixed: 1, perCharacter: 0 };
const UNBOUNDED: Cost = {
  first: ANYTHING,
  miss: Infinity,
  fixed: Infinity,
  perCharacter: Infinity,
};

const MAX_FIXED = 10_000;
const MAX_PER_CHARACTER = 64;
const MAX_LOOKAROUND = 2000;

/** Whether the tree shows that a native RegExp takes linear time on every input. */
export function isNativeLinear(root: Node, flags: string): boolean {
  const searched = isAnchored(root) ? root : sequence([repeat(ANY, 0, Infinity), root]);
  const { fixed, perCharacter } = new Estimator(flags, true).cost(searched, DONE);
  return fixed <= MAX_FIXED && perCharacter <= MAX_PER_CHARACTER;
}

/** What keeps the linear machine from its promise on this tree, if anything does. */
export function obstacleToLinearTime(root: Node, flags: string): string | undefined {
  if (contains(root, ({ type }) => type === 'backreference')) return 'a backreference';
  if (contains(root, ({ type }) => type === 'opaque')) return 'inline flags or a class of strings';
  const estimator = new Estimator(flags, true);
  const isUnbounded = (node: Node): boolean => estimator.lookaroundCost(node) > MAX_LOOKAROUND;
  return contains(root, isUnbounded) ? 'an unbounded lookaround' : undefined;
}

class Estimator {
  constructor(
    private readonly flags: string,
    /** False in a lookbehind, which runs backwards, so that first characters say nothing. */
    private readonly forwards: boolean,
  ) {}

  cost(node: Node, then: Cost): Cost {
    switch (node.type) {
      case 'text':
      case 'class': {
        const steps = node.type === 'text' ? Math.ceil(node.value.length / 4) : 1;
        return { ...then, first: this.firstOf(node), miss: 1, fixed: then.fixed + steps };
      }
      case 'sequence':
        return node.items.reduceRight((rest, item) => this.cost(item, rest), then);
      case 'choice':
        return this.either(node.options.map((option) => this.cost(option, then)));
      case 'capture':
        return this.cost(node.body, then);
      case 'repeat':
        return this.repeat(node, then);
      case 'anchor':
      case 'look': {
        const steps = 1 + this.lookaroundCost(node);
        const fixed = then.fixed + steps;
        if (isAnchor(node, '$') && this.forwards)
          return { first: END_OF_INPUT, miss: 1, fixed, perCharacter: 0 };
        return { ...then, miss: then.miss + steps, fixed };
      }
      default:
        return UNBOUNDED;
    }
  }

  lookaroundCost(node: Node): number {
    if (node.type !== 'look') return 0;
    const { fixed, perCharacter } = new Estimator(this.flags, !node.behind).cost(node.body, DONE);
    return perCharacter > 0 ? Infinity : fixed;
  }

  /** Ways that start differently exclude each other; otherwise all may be tried in full. */
  private either(ways: readonly Cost[]): Cost {
    return ways.reduce((a, b) => {
      const first = a.first | b.first;
      const miss = a.miss + b.miss;
      if (this.overlap(a.first, b.first)) {
        return {
          first,
          miss,
          fixed: a.fixed + b.fixed,
          perCharacter: a.perCharacter + b.perCharacter,
        };
      }
      const fixed = Math.max(a.fixed + b.miss, b.fixed + a.miss);
      return { first, miss, fixed, perCharacter: Math.max(a.perCharacter, b.perCharacter) };
    });
  }

  private repeat({ body, min, max }: Repeat, then: Cost): Cost {
    let cost = max === Infinity ? this.loop(body, then) : then;
    for (let count = min; count < max && max !== Infinity; count++) {
      cost = this.either([this.cost(body, cost), then]);
    }
    if (cost.fixed === Infinity) return UNBOUNDED;
    for (let count = 0; count < min; count++) cost = this.cost(body, cost);
    return cost;
  }

  /** A loop over one character or text tries what follows once for each round. */
  private loop(body: Node, then: Cost): Cost {
    const [step, ...more] = itemsOf(body).filter((item) => !isZeroWidth(item));
    if (more.length > 0 || (step?.type !== 'class' && step?.type !== 'text')) return UNBOUNDED;
    const round = this.cost(body, DONE);
    const first = this.firstOf(step);
    const isAmbiguous = this.overlap(first, then.first);
    if (isAmbiguous && then.perCharacter > 0) return UNBOUNDED;
    return {
      first: first | then.first,
      miss: round.miss + then.miss,
      fixed: round.fixed + then.fixed,
      perCharacter: round.fixed + then.perCharacter + (isAmbiguous ? then.fixed : then.miss),
    };
  }

  private overlap(a: bigint, b: bigint): boolean {
    return !this.forwards || (a & b) !== 0n;
  }

  private firstOf(node: Node & { type: 'text' | 'class' }): bigint {
    if (node.type === 'class') return charSet(node.source, this.flags).asciiBits | NON_ASCII;
    if (node.value === '') return ANYTHING;
    const { asciiBits } = charSet(escapeText(node.value[0]!), this.flags);
    const foldsBeyondAscii = isUnicode(this.flags) && /^[ks]/i.test(node.value);
    return node.value > '\x7f' || foldsBeyondAscii ? asciiBits | NON_ASCII : asciiBits;
  }
}
