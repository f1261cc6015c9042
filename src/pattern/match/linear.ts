import type { Node } from '../tree/nodes';
import { isUnicode, shortestLength } from '../tree/query';
import { Circuit } from './circuit';
import { Evaluation } from './evaluation';
import { planOf } from './planner';
import { scanOf } from './scan';
import { walk, type Plan } from './walk';

/** Matches a tree without backreferences or opaque nodes, in linear time. */
export class LinearMatcher {
  private readonly circuit = new Circuit();
  private readonly shortest: number;
  private readonly unicode: boolean;
  private builtPlan: Plan | undefined = undefined;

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

  /** A very long pattern never gets one, if no path is as long. */
  private get plan(): Plan {
    return (this.builtPlan ??= planOf(this.circuit, this.root, this.flags));
  }

  private evaluate(path: string): Evaluation {
    return new Evaluation(this.circuit, scanOf(path, this.unicode));
  }
}
