import {
  breakTie,
  compareRanks,
  lower,
  type Rank,
  type RankRule,
  type Comparison,
} from '../../pattern/rank/rank';

// The rule for the order is stated only here. Dispatch, `find`, `routes`, `explain` and `check` all use it.

export type OrderRule = RankRule | 'route-before-guard' | 'head-before-get' | 'declared-first';

/** What the order depends on. */
export interface Contender {
  /** Its place in the order of declaration. */
  readonly position: number;
  readonly rank: Rank;
  readonly isGuard: boolean;
  /** Whether it serves a HEAD request through a GET handler. */
  readonly standsIn: boolean;
  /**
   * Whether the layer's rank is ignored, as for the mount of a ranked router. Such a layer is a
   * guard: it runs when a later layer waits for it, or else last.
   */
  readonly isPassive: boolean;
}

/** Which of the two is the more specific, and by which rule. */
export function compare(a: Contender, b: Contender): Comparison<OrderRule> {
  return (
    compareRanks(a.rank, b.rank) ??
    lower(Number(a.isGuard), Number(b.isGuard), 'route-before-guard') ??
    breakTie(a.rank, b.rank) ??
    lower(Number(a.standsIn), Number(b.standsIn), 'head-before-get') ?? {
      sign: a.position - b.position,
      rule: 'declared-first',
    }
  );
}

/**
 * The rule by which `a` runs before `b`. Undefined if there is none; `a` may then still run first,
 * as a guard that a third layer waits for.
 */
export function ruleAhead(a: Contender, b: Contender): OrderRule | 'guard-first' | undefined {
  if (a.isGuard && a.position < b.position) return 'guard-first';
  const { sign, rule } = compare(a, b);
  return sign < 0 ? rule : undefined;
}

/** Whether any layer is more specific than a route declared before it. If none is, the order of declaration stands. */
export function isContested(declared: readonly Contender[]): boolean {
  let weakest: Contender | undefined;
  for (let i = 0; i < declared.length; i++) {
    const each = declared[i]!;
    if (weakest !== undefined && !each.isPassive && compare(each, weakest).sign < 0) return true;
    if (!each.isGuard) weakest = each;
  }
  return false;
}

/**
 * The order: the most specific layer goes next, but first the guards that it waits for.
 * `placeGuards` must append those guards that are not yet in `ordered`, in the order of
 * declaration. If the waiting layer is a guard itself, `placeGuards` must append that layer too.
 */
export function inRankOrder<C extends Contender>(
  declared: readonly C[],
  placeGuards: (waiting: C, ordered: C[]) => void,
  ordered: C[] = [],
): C[] {
  const ranked = declared.filter(({ isPassive }) => !isPassive);
  for (const contender of ranked.sort((a, b) => compare(a, b).sign)) {
    placeGuards(contender, ordered);
    if (!contender.isGuard) ordered.push(contender);
  }
  return ordered;
}

/** The order for the layers that match one request. Each of them waits for every guard declared before it. */
export function bySpecificity<C extends Contender>(declared: readonly C[]): C[] {
  // Leading guards stay in place whatever their rank, which then need not be worked out.
  let next = 0;
  while (next < declared.length && declared[next]!.isGuard) next++;
  const placeGuards = ({ position }: C, ordered: C[]): void => {
    for (; next < declared.length && declared[next]!.position <= position; next++)
      if (declared[next]!.isGuard) ordered.push(declared[next]!);
  };
  const ordered = inRankOrder(declared.slice(next), placeGuards, declared.slice(0, next));
  if (next < declared.length) placeGuards(declared.at(-1)!, ordered);
  return ordered;
}
