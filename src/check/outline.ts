import { rulesBelow } from '../router/order/gather';
import type { Match, Mount } from '../router/order/match';
import { NO_MOUNTS, type JoinedMounts } from '../pattern/rank/joined';
import type { Rank } from '../pattern/rank/rank';
import type { Layer } from '../router/registry/layer';
import { MAX_MOUNT_DEPTH, routerAt, visibleBelow } from '../router/registry/mounts';
import type { Registry } from '../router/registry/registry';
import type { Rules } from '../router/registry/settings';
import { joinPatterns } from '../pattern/syntax/join';
import type { Form } from '../router/table/form';
import type { Pattern } from '../router/table/pattern';
import { sketchOf, type Sketch } from './overlaps';
import { samplesOf } from '../router/examples/samples';

/** Optional parts in mounts multiply. */
const MAX_JOINS = 16;

/** One router under one chain of mounts. */
export class Branch {
  /** The outermost branch that is ranked together with this one. */
  readonly root: Branch;
  readonly rules: Rules;
  /** The mounts above, outermost first, and the same joined: as text, for each of their forms, and as a path. */
  readonly mounts: readonly Declared[];
  readonly pattern: string;
  readonly joins: readonly JoinedMounts[];
  readonly samplePath: string;
  /** Whether `joins` leaves some forms of the mounts out. */
  readonly lacksJoins: boolean;

  constructor(
    readonly registry: Registry,
    mount?: Declared,
  ) {
    const outer = mount?.branch;
    const rules = mount && routerAt(mount.layer) && rulesBelow(outer!.rules, registry);
    this.root = rules ? outer!.root : this;
    this.rules = rules ?? registry.settings;
    this.mounts = mount ? [...outer!.mounts, mount] : [];
    this.pattern = mount?.joined ?? '';
    this.samplePath = mount?.samplePaths[0] ?? '';
    const joins = outer?.joins.flatMap((join) =>
      mount!.pattern.forms.map((form) => join.below(form)),
    );
    this.joins = joins?.slice(0, MAX_JOINS) ?? [NO_MOUNTS];
    this.lacksJoins = joins !== undefined && joins.length > MAX_JOINS;
  }

  private leadsTo(mount: Mount): boolean {
    let at: Mount | undefined = mount;
    for (let i = this.mounts.length - 1; i >= 0; i--, at = at.parent) {
      if (at?.via?.hit.pattern !== this.mounts[i]!.pattern) return false;
    }
    return at?.parent === undefined;
  }

  holds({ mount }: Match): boolean {
    return mount.registry === this.registry && this.leadsTo(mount);
  }
}

/** One form of a declared pattern, behind one form of each of its mounts. */
export interface Variant {
  readonly declared: Declared;
  readonly form: Form;
  readonly rank: Rank;
  readonly sketch: Sketch;
}

/** One pattern of one layer, in one branch. */
export class Declared {
  /** For a mount. */
  below: Branch | undefined = undefined;
  private builtVariants: Variant[] | undefined = undefined;

  constructor(
    readonly branch: Branch,
    readonly layer: Layer,
    readonly pattern: Pattern,
    readonly position: number,
  ) {}

  get joined(): string {
    return joinPatterns(this.branch.pattern, this.pattern.source);
  }

  /** All the layer's patterns, joined to its mounts. */
  get name(): string {
    const { branch, layer } = this;
    return layer.patternsBelow(branch.pattern).join(',');
  }

  get isPlain(): boolean {
    return [...this.branch.mounts, this].every(({ pattern }) => pattern.plain);
  }

  /** As the outermost router sees them. */
  get samplePaths(): string[] {
    return samplesOf(this.pattern).map((path) => joinPatterns(this.branch.samplePath, path));
  }

  /** The most specific first. */
  get variants(): readonly Variant[] {
    const isPrefix = !this.layer.route;
    return (this.builtVariants ??= this.branch.joins.flatMap((join) =>
      this.pattern.forms.map((form) => ({
        declared: this,
        form,
        rank: join.rankOf(form, isPrefix),
        sketch: sketchOf(join.shapeOf(form), isPrefix),
      })),
    ));
  }

  matchIn(matches: readonly Match[]): Match | undefined {
    return matches.find((match) => match.layer === this.layer && this.branch.holds(match));
  }
}

/** All that a router and those below it declare, depth first. One mounted on itself is entered `turns` times. */
export function outline(registry: Registry, turns: number): Declared[] {
  const all: Declared[] = [];

  function visit(branch: Branch): void {
    const above = [branch, ...branch.mounts.map((mount) => mount.branch)];
    for (const layer of branch.registry.layers) {
      const inner = above.length > MAX_MOUNT_DEPTH ? undefined : visibleBelow(layer);
      const isEntered = inner && above.filter((each) => each.registry === inner).length < turns;
      for (const pattern of layer.patterns) {
        const declared = new Declared(branch, layer, pattern, all.length);
        all.push(declared);
        if (isEntered) visit((declared.below = new Branch(inner, declared)));
      }
    }
  }

  visit(new Branch(registry));
  return all;
}
