import type { Node } from '../tree/nodes';
import { isUnicode, shortestLength } from '../tree/query';
import { Circuit } from './circuit';
import { Evaluation } from './evaluation';
import { planOf } from './planner';
import { scanOf } from './scan';
import { walk, type PatternPlan } from './walk';

/**
 * Matches a tree in time that is linear in the length of the path. The tree must hold no
 * backreference and no opaque node. The planner turns it into a circuit of operations on sets of
 * positions. Evaluating that circuit tells, for each point of the pattern, from which positions of
 * the path the rest can match. `walk` then follows one such way and notes the captures.
 */
export class LinearMatcher {
  private readonly circuit = new Circuit();
  private readonly shortest: number;
  private readonly unicode: boolean;
  private builtPlan: PatternPlan | undefined = undefined;

  constructor(
    private readonly root: Node,
    private readonly flags: string,
  ) {
    this.shortest = shortestLength(root);
    this.unicode = isUnicode(flags);
  }

  test(path: string): boolean {
    if (path.length < this.shortest) return false;
    const { live } = this.plan.first;
    return !this.evaluate(path).positionsOf(live).isEmpty;
  }

  offsets(path: string): number[] | null {
    return path.length < this.shortest ? null : walk(this.plan, this.evaluate(path));
  }

  /** The plan is made late, so that a very long pattern costs nothing until a path is as long. */
  private get plan(): PatternPlan {
    return (this.builtPlan ??= planOf(this.circuit, this.root, this.flags));
  }

  private evaluate(path: string): Evaluation {
    return new Evaluation(this.circuit, scanOf(path, this.unicode));
  }
}
