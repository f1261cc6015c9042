import { rulesBelow } from '../router/order/gather';
import type { Match, Mount } from '../router/order/match';
import { NO_MOUNTS, type JoinedMounts } from '../pattern/rank/joined';
import type { Rank } from '../pattern/rank/rank';
import type { Layer } from '../router/registry/layer';
import { holdsRoutes, routerAt, visibleBelow, walkMounts } from '../router/registry/mounts';
import type { Registry } from '../router/registry/registry';
import type { Rules } from '../router/registry/settings';
import { joinPatterns } from '../pattern/syntax/join';
import type { Form } from '../router/table/form';
import type { Pattern } from '../router/table/pattern';
import { fixedTextOf, type FixedText } from './overlaps';
import { memberThatTakes } from '../router/examples/dead-members';
import { samplesOf } from '../router/examples/samples';

/** The forms of nested mounts multiply, so only this many of their combinations are kept. */
const MAX_JOINS = 16;

/** How the layers of a branch are ordered. */
interface Ranking {
  /** The outermost branch that is ranked together with this one. */
  readonly root: Branch;
  readonly rules: Rules;
}

/** The rules that a router would have with specificity on. */
export function switched({ settings: { acrossMounts, inferGuards, guards } }: Registry): Rules {
  return { order: 'specificity', acrossMounts, inferGuards, guards, areImposed: true };
}

/** One router under one chain of mounts. */
export class Branch implements Ranking {
  readonly root: Branch;
  readonly rules: Rules;
  /** The ranking that the branch would have after a "switch", which turns specificity on in every router. */
  readonly afterSwitch: Ranking;
  /** The mounts above the router, outermost first. */
  readonly mounts: readonly MountedPattern[];
  /** The patterns of the mounts, joined as text. */
  readonly pattern: string;
  /** The mounts joined for ranking, once for each combination of their forms. */
  readonly joins: readonly JoinedMounts[];
  /** A path that is likely to lead through the mounts. */
  readonly samplePath: string;
  /** Whether `joins` leaves some forms of the mounts out. */
  readonly lacksJoins: boolean;
  /** The router's own layers. It is empty below a mount that no request takes. */
  declared: readonly MountedPattern[] = [];

  constructor(
    readonly registry: Registry,
    mount?: MountedPattern,
  ) {
    const outer = mount?.branch;
    const rankedWith = mount && routerAt(mount.layer) ? outer : undefined;
    ({ root: this.root, rules: this.rules } = this.rankingBelow(rankedWith, registry.settings));
    this.afterSwitch = this.rankingBelow(rankedWith?.afterSwitch, switched(registry));
    this.mounts = mount ? [...outer!.mounts, mount] : [];
    this.pattern = mount?.joined ?? '';
    this.samplePath = mount?.samplePaths[0] ?? '';
    const joins = outer?.joins.flatMap((join) =>
      mount!.pattern.forms.map((form) => join.below(form)),
    );
    this.joins = joins?.slice(0, MAX_JOINS) ?? [NO_MOUNTS];
    this.lacksJoins = joins !== undefined && joins.length > MAX_JOINS;
  }

  /**
   * The router joins the ranking above it if `rulesBelow` allows. Otherwise it starts a ranking
   * with its `own` rules.
   */
  private rankingBelow(outer: Ranking | undefined, own: Rules): Ranking {
    const rules = outer && rulesBelow(outer.rules, this.registry);
    return rules ? { root: outer.root, rules } : { root: this, rules: own };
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
export interface JoinedForm {
  readonly declared: MountedPattern;
  readonly form: Form;
  readonly rank: Rank;
  readonly fixedText: FixedText;
}

/** One pattern of one layer, in one branch. */
export class MountedPattern {
  /** Its index in the list that `outline` returns. */
  position = 0;
  /** The router that it mounts, if the outline enters that router here. */
  below: Branch | undefined = undefined;
  /** Whether the layer mounts a router that `walkMounts` left out because of its limits. */
  isLeftOut = false;
  private builtForms: JoinedForm[] | undefined = undefined;

  constructor(
    readonly branch: Branch,
    readonly layer: Layer,
    readonly pattern: Pattern,
  ) {}

  /** For `/api/v1` in `use(['/api', '/api/v1'], router)`: the member `/api`, which takes all its requests. */
  get takenBy(): Pattern | undefined {
    const { layer, pattern, branch } = this;
    return holdsRoutes(layer) ? memberThatTakes(layer, pattern, branch.rules.order) : undefined;
  }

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

  /** Paths that are likely to match, as the outermost router sees them. */
  get samplePaths(): string[] {
    return samplesOf(this.pattern).map((path) => joinPatterns(this.branch.samplePath, path));
  }

  /** The most specific first. */
  get joinedForms(): readonly JoinedForm[] {
    const isPrefix = !this.layer.route;
    return (this.builtForms ??= this.branch.joins.flatMap((join) =>
      this.pattern.forms.map((form) => ({
        declared: this,
        form,
        rank: join.rankOf(form, isPrefix),
        fixedText: fixedTextOf(join.partsOf(form), isPrefix),
      })),
    ));
  }

  matchIn(matches: readonly Match[]): Match | undefined {
    return matches.find((match) => match.layer === this.layer && this.branch.holds(match));
  }
}

/**
 * Lists every pattern of every layer in a router and in the routers below it, depth first. A router
 * that is mounted on itself is entered `turns` times.
 */
export function outline(registry: Registry, turns = 1): MountedPattern[] {
  const top = new Branch(registry);
  const { entered, leftOut } = walkMounts(top, branchesBelow, turns);
  for (const branch of entered.slice(1)) branch.mounts.at(-1)!.below = branch;
  for (const branch of leftOut) branch.mounts.at(-1)!.isLeftOut = true;

  const all: MountedPattern[] = [];
  const list = (declared: MountedPattern): void => {
    declared.position = all.push(declared) - 1;
    declared.below?.declared.forEach(list);
  };
  top.declared.forEach(list);
  return all;
}

/** Fills a branch with its router's layers, and returns the branches that requests can go on to. */
function branchesBelow(branch: Branch): Branch[] {
  branch.declared = branch.registry.layers.flatMap((layer) =>
    layer.patterns.map((pattern) => new MountedPattern(branch, layer, pattern)),
  );
  return branch.declared.flatMap((declared) => {
    const inner = visibleBelow(declared.layer);
    if (!inner) return [];
    if (!declared.takenBy) return new Branch(inner, declared);
    declared.below = new Branch(inner, declared);
    return [];
  });
}
