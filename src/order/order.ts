import { breakTie, compareRanks, lower, type RankRule, type Verdict } from '../rank/rank';
import type { Table } from '../table/table';
import { accepts } from '../dispatch/invoke';
import type { Layer, LayerHit } from '../registry/layer';
import { USE_TAG, tagOf, verbOf } from '../registry/methods';
import type { Order } from '../registry/settings';

export type OrderRule = RankRule | 'route-before-guard' | 'head-before-get' | 'declared-first';

export function compareHits(a: LayerHit, b: LayerHit, method: string): Verdict<OrderRule> {
  const isGuard = ({ owner }: LayerHit): number => Number(owner.isGuard(method));
  const lacksHead = ({ owner }: LayerHit): number =>
    Number(verbOf(method) === 'head' && !owner.route?.methods.head);
  return (
    compareRanks(a.form.rank, b.form.rank) ??
    lower(isGuard(a), isGuard(b), 'route-before-guard') ??
    breakTie(a.form.rank, b.form.rank) ??
    lower(lacksHead(a), lacksHead(b), 'head-before-get') ?? {
      sign: a.owner.index - b.owner.index,
      rule: 'declared-first',
    }
  );
}

/** Whether a layer that matches would be called, with or without an error. */
function wouldRun(hit: LayerHit, method: string, path: string, isFailing: boolean): boolean {
  const { owner, pattern, match } = hit;
  if (owner.route) return !isFailing && owner.serves(method);
  return accepts(owner.arity, isFailing) && pattern.canMount(path, match);
}

export function thoseThatRun(
  hits: readonly LayerHit[],
  method: string,
  path: string,
  isFailing: boolean,
): readonly LayerHit[] {
  // Nearly always all do, and then the list is not copied.
  let kept: LayerHit[] | undefined;
  for (let i = 0; i < hits.length; i++) {
    if (wouldRun(hits[i]!, method, path, isFailing)) kept?.push(hits[i]!);
    else kept ??= hits.slice(0, i);
  }
  return kept ?? hits;
}

/** The most specific goes next, but first every guard declared before it. `hits` is in declared order. */
export function bySpecificity(hits: readonly LayerHit[], method: string): readonly LayerHit[] {
  return hits.length < 2 || isAlreadyInOrder(hits, method) ? hits : reorder(hits, method);
}

function reorder(hits: readonly LayerHit[], method: string): LayerHit[] {
  const guards = hits.filter(({ owner }) => owner.isGuard(method));
  const ordered = new Set<LayerHit>();
  let nextGuard = 0;
  for (const hit of hits.toSorted((a, b) => compareHits(a, b, method).sign)) {
    while (nextGuard < guards.length && guards[nextGuard]!.owner.index < hit.owner.index) {
      ordered.add(guards[nextGuard++]!);
    }
    ordered.add(hit);
  }
  return [...ordered];
}

/** Nothing overtakes a guard, so the usual request, middleware and then one route, needs no sort. */
function isAlreadyInOrder(hits: readonly LayerHit[], method: string): boolean {
  let leader = -1;
  for (let i = 0; i < hits.length - 1; i++) {
    if (hits[i]!.owner.isGuard(method)) continue;
    if (leader >= 0) return false;
    leader = i;
  }
  if (leader < 0) return true;
  for (let i = leader + 1; i < hits.length; i++) {
    if (compareHits(hits[leader]!, hits[i]!, method).sign > 0) return false;
  }
  return true;
}

/** The layers that a request runs if each calls `next()`. */
export function runningOrder(
  table: Table<Layer>,
  order: Order,
  method: string,
  path: string,
): readonly LayerHit[] {
  const matching = table.lookUp(path, tagOf(method) | USE_TAG, true);
  const hits = thoseThatRun(matching, method, path, false);
  return order === 'specificity' ? bySpecificity(hits, method) : hits;
}
