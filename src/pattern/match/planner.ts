import { choice, optionsOf, sequence, type Look, type Node, type Repeat } from '../tree/nodes';
import { escapeText, toSource } from '../tree/print';
import { canBeEmpty, capturesOf, charactersOf, isZeroWidth, shortestLength } from '../tree/query';
import { NEVER, type Circuit, type Gate } from './circuit';
import { State, type PatternPlan, type StateKind } from './walk';

/** Adds a tree to the circuit, from its end to its start, and gives the states for `walk`. */
export function planOf(circuit: Circuit, root: Node, flags: string): PatternPlan {
  const whole: Node = { type: 'capture', body: root };
  const slots = 2 * capturesOf(whole).length;
  const planner = new Planner(circuit, flags, true, slots);
  return { first: planner.plan(whole), slots, looks: planner.looks };
}

/** The gate for the positions at which a match of the node begins, or ends if not `isBackward`. */
export function gateOf(circuit: Circuit, node: Node, flags: string, isBackward: boolean): Gate {
  return circuit.outsideLoops(() => new Planner(circuit, flags, isBackward, 0).plan(node).live);
}

/**
 * The two states that can follow a node. A RegExp rejects an optional repetition that matches no
 * text, so the way on depends on whether the innermost optional repetition has matched any text
 * yet.
 */
interface Ways {
  readonly taken: State;
  /** What follows if that repetition has taken nothing so far. */
  readonly empty: State;
}

const FAIL = new State('stop', NEVER);
const LONG_TEXT = 64;

const word = (behind: boolean, negate: boolean): Look => ({
  type: 'look',
  body: { type: 'class', source: '\\w' },
  behind,
  negate,
});
const wordEdge = (isEdge: boolean): Node =>
  choice([true, false].map((not) => sequence([word(true, not), word(false, not !== isEdge)])));
const WORD_EDGES = { '\\b': wordEdge(true), '\\B': wordEdge(false) };

class Planner {
  readonly looks = new Map<number, RegExp>();

  constructor(
    private readonly circuit: Circuit,
    private readonly flags: string,
    /** A plan that is made forwards has usable gates, but its states cannot be walked. */
    private readonly isBackward: boolean,
    /** The captures that are not planned yet have the slots below this one. */
    private slot: number,
  ) {}

  plan(root: Node): State {
    const done = new State('stop', this.circuit.source('everywhere', this.isBackward));
    return this.node(root, only(done)).taken;
  }

  /** Plans a node that is followed by `then`, and gives the states at which the node begins. */
  private node(node: Node, then: Ways): Ways {
    switch (node.type) {
      case 'text':
        return node.value === '' ? then : only(this.text(node.value, then.taken));
      case 'class':
        return only(take(1, this.past(node.source, then.taken.live), then.taken));
      case 'sequence':
        return this.inOrder(node.items).reduce((rest, item) => this.node(item, rest), then);
      case 'choice': {
        const options = node.options.toReversed().map((option) => this.node(option, then));
        return options.reduce((later, option) => this.forks(option, later), only(FAIL));
      }
      case 'capture': {
        const slot = this.slot - 2 * capturesOf(node).length;
        const body = this.node(node.body, marked('save', slot + 1, then));
        this.slot = slot;
        return marked('save', slot, body);
      }
      case 'repeat':
        return this.repeat(node, then);
      case 'anchor':
        if (node.source === '^' || node.source === '$') {
          const edge = node.source === '^' ? 'start' : 'end';
          return this.tested(this.circuit.source(edge, this.isBackward), then);
        }
        return this.tested(this.maskOf(WORD_EDGES[node.source]), then);
      case 'look':
        return this.look(node, then);
      default:
        throw new TypeError(`A ${node.type} node needs the native engine`);
    }
  }

  private text(value: string, next: State): State {
    const { circuit, flags } = this;
    const characters = charactersOf(value, flags);
    const live =
      value.length > LONG_TEXT && !circuit.isInLoop
        ? circuit.text(next.live, value, flags)
        : this.inOrder(typeof characters === 'string' ? characters.split('') : characters).reduce(
            (gate, each) => this.past(escapeText(each), gate),
            next.live,
          );
    return take(characters.length, live, next);
  }

  private look(node: Look, then: Ways): Ways {
    const { circuit, isBackward } = this;
    const mask = circuit.outsideLoops(() => {
      const found = gateOf(circuit, node.body, this.flags, !node.behind);
      const turned = node.behind === isBackward ? circuit.mirror(found) : found;
      return node.negate ? circuit.complement(turned, isBackward) : turned;
    });
    const ways = this.tested(mask, then);
    const captures = capturesOf(node).length;
    this.slot -= 2 * captures;
    if (captures === 0 || node.negate) return ways;
    if (!this.looks.has(this.slot))
      this.looks.set(this.slot, new RegExp(toSource(node), `${this.flags}dy`));
    return marked('look', this.slot, ways);
  }

  private repeat(node: Repeat, then: Ways): Ways {
    const { body, min, max, greedy } = node;
    if (max > 0 && isOneCharacter(body)) return this.count(node, then);
    const endSlot = this.slot;
    const slot = endSlot - 2 * capturesOf(body).length;
    const mayBeEmpty = canBeEmpty(body);

    const round = (after: Ways): Ways => {
      this.slot = endSlot;
      const ways = this.node(body, after);
      return max > 1 && slot < endSlot ? marked('clear', slot, ways, endSlot) : ways;
    };
    const optionalRound = (taken: State): State =>
      round({ taken, empty: mayBeEmpty ? FAIL : taken }).empty;
    const offer = (again: State): Ways =>
      greedy ? this.forks(only(again), then) : this.forks(then, only(again));

    let ways = then;
    let required = min;
    if (max === Infinity) {
      const again = this.loop(node, then.taken, optionalRound);
      // For `a+`, enter the loop directly. Planning it as `aa*` would double at each nesting.
      const entersAtRound = min > 0 && !mayBeEmpty;
      ways = entersAtRound ? only(again) : offer(again);
      required -= Number(entersAtRound);
    } else {
      for (let count = min; count < max; count++) ways = offer(optionalRound(ways.taken));
    }
    for (let count = 0; count < required; count++) ways = round(ways);
    this.slot = slot;
    return ways;
  }

  /** Plans an unlimited repeat, and gives the state at which a repetition begins. */
  private loop({ body, greedy }: Repeat, exit: State, roundTo: (after: State) => State): State {
    // One flood covers all repetitions of a single character, which the loop would take in turn.
    const options = optionsOf(body.type === 'capture' ? body.body : body);
    const singles = options.filter(isOneCharacter);
    const others = choice(options.filter((option) => !isOneCharacter(option)));
    const mask = singles.length > 0 ? this.maskOf(choice(singles)) : undefined;
    const name = `${this.flags}/${toSource(body)}`;
    let again = FAIL;
    this.circuit.loop(exit.live, name, Math.max(1, shortestLength(others)), (loop) => {
      const fork = new State('fork', mask ? this.circuit.flood(loop, mask) : loop);
      again = roundTo(fork);
      [fork.next, fork.other] = greedy ? [again, exit] : [exit, again];
      return again.live;
    });
    return again;
  }

  /** Plans a repeat of one character, such as `\d{1,500}`, without a state for each repetition. */
  private count({ body, min, max, greedy }: Repeat, then: Ways): Ways {
    const mask = this.maskOf(body);
    const atLeast = (least: number): Ways => {
      const live = this.circuit.count(then.taken.live, mask, least, max);
      const state = new State('count', live, then.taken);
      return only(Object.assign(state, { min: least, max, isGreedy: greedy, mask }));
    };
    if (min > 0 || then.empty === then.taken) return atLeast(min);
    return greedy ? this.forks(atLeast(1), then) : this.forks(then, atLeast(1));
  }

  private forks(first: Ways, second: Ways): Ways {
    const fork = (next: State, other: State): State => {
      if (next === FAIL || other === FAIL) return next === FAIL ? other : next;
      const state = new State('fork', this.circuit.union(next.live, other.live), next);
      state.other = other;
      return state;
    };
    const taken = fork(first.taken, second.taken);
    const isSame = first.empty === first.taken && second.empty === second.taken;
    return { taken, empty: isSame ? taken : fork(first.empty, second.empty) };
  }

  private tested(mask: Gate, then: Ways): Ways {
    return before(then, (next) => take(0, this.circuit.shift(next.live, 0, mask), next));
  }

  private past(source: string, from: Gate): Gate {
    return this.circuit.shift(from, 1, this.circuit.class(source, this.flags, this.isBackward));
  }

  private maskOf(node: Node): Gate {
    return gateOf(this.circuit, node, this.flags, this.isBackward);
  }

  private inOrder<T>(items: readonly T[]): readonly T[] {
    return this.isBackward ? items.toReversed() : items;
  }
}

function only(state: State): Ways {
  return { taken: state, empty: state };
}

/** Puts a state that consumes no text in front of both `then.taken` and `then.empty`. */
function before(then: Ways, make: (next: State) => State): Ways {
  const taken = make(then.taken);
  if (then.empty === then.taken) return only(taken);
  return { taken, empty: then.empty === FAIL ? FAIL : make(then.empty) };
}

function marked(kind: StateKind, slot: number, then: Ways, endSlot = 0): Ways {
  return before(then, (next) => Object.assign(new State(kind, next.live, next), { slot, endSlot }));
}

function take(count: number, live: Gate, next: State): State {
  const state = new State('take', live, next);
  state.min = count;
  return state;
}

/** Whether the node always takes exactly one character, and captures nothing. */
function isOneCharacter(node: Node): boolean {
  if (node.type === 'text') return node.value.length === 1;
  if (node.type === 'choice') return node.options.every(isOneCharacter);
  if (node.type !== 'sequence') return node.type === 'class';
  const takers = node.items.filter((item) => !isZeroWidth(item) || capturesOf(item).length > 0);
  return takers.length === 1 && isOneCharacter(takers[0]!);
}
