import {
  breakTie,
  compareRanks,
  lower,
  type Rank,
  type RankRule,
  type Verdict,
} from '../../pattern/rank/rank';

// The one place where the order is decided.

export type OrderRule = RankRule | 'route-before-guard' | 'head-before-get' | 'declared-first';

/** What the order depends on. */
export interface Contender {
  /** In the order of declaration. */
  readonly position: number;
  readonly rank: Rank;
  readonly isGuard: boolean;
  /** It serves a HEAD request through GET. */
  readonly standsIn: boolean;
  /** It goes only where a later one takes it along, or else last. */
  readonly isPassive: boolean;
}

export function compare(a: Contender, b: Contender): Verdict<OrderRule> {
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

/** Whether anything is more specific than a route declared before it. For most requests nothing is, and the order stands. */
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
 * The most specific goes next, but first every guard declared before it.
 * Invariant: nothing comes before a guard that stands before it in `declared`.
 */
export function bySpecificity<C extends Contender>(declared: readonly C[]): C[] {
  // Leading guards are in place whatever their rank, which then need not be worked out.
  let nextGuard = 0;
  while (nextGuard < declared.length && declared[nextGuard]!.isGuard) nextGuard++;
  const ordered = declared.slice(0, nextGuard);
  const takeGuardsUpTo = (position: number): void => {
    for (; nextGuard < declared.length && declared[nextGuard]!.position <= position; nextGuard++) {
      if (declared[nextGuard]!.isGuard) ordered.push(declared[nextGuard]!);
    }
  };

  const rivals = declared.slice(nextGuard).filter(({ isPassive }) => !isPassive);
  for (const rival of rivals.sort((a, b) => compare(a, b).sign)) {
    takeGuardsUpTo(rival.position);
    if (!rival.isGuard) ordered.push(rival);
  }
  takeGuardsUpTo(Infinity);
  return ordered;
}

/** The same rule for a whole table, in which a guard holds back only what it may share a request with. */
export function tableOrder<C extends Contender>(
  declared: readonly C[],
  guardsBefore: (contender: C) => readonly C[],
): C[] {
  const ordered = new Set<C>();
  const take = (contender: C): void => {
    if (ordered.has(contender)) return;
    for (const guard of guardsBefore(contender).toSorted((a, b) => a.position - b.position))
      take(guard);
    ordered.add(contender);
  };
  declared.toSorted((a, b) => compare(a, b).sign).forEach(take);
  return [...ordered];
}
