import type { Layer, LayerHit } from '../registry/layer';
import { declarations } from '../registry/registry';
import { urlAbove, urlBelow } from './address';
import { gather } from './gather';
import { markLikelyGuards } from './guards';
import { bySpecificity } from './order';
import { History, type Place, type Stop } from './place';
import { schedule } from './schedule';
import { layOut, type Step } from './step';

/** Told of what may have carried a request past a guard. */
export interface Watcher {
  reordered(ordered: readonly Step[]): void;
  /** `guard` was taken ahead of `rewriter`, and so never sees the URL or method that this made. */
  rewritten(rewriter: Layer, guard: Layer): void;
}

/** What a request meets next in one router. The plan is made anew whenever its grounds change. */
export function nextStop(
  place: Place,
  url: string,
  method: string,
  isFailing: boolean,
  watcher: Watcher,
): Stop {
  if (
    place.declarations !== declarations.count ||
    url !== place.url ||
    method !== place.method ||
    isFailing !== place.isFailing
  ) {
    if (place.hasPast || url !== place.url) lookBack(place, url, method, isFailing, watcher);
    plan(place, method, isFailing, watcher);
  }
  if (place.state === 'ahead') place.state = 'entered';
  while (place.cursor < place.queue.length) {
    const stop = place.queue[place.cursor++];
    if (!stop) return stop;
    if (place.inners !== undefined && innerAhead(place)?.state === 'closed') continue;
    place.current = stop.index;
    return stop;
  }
  return undefined;
}

/** The place that the mount last given out leads to, if it is ranked from here. */
export function innerAhead({ inners, cursor }: Place): Place | undefined {
  return inners?.[cursor - 1];
}

/** The running order of what `gather` has laid out. */
export function arrange(root: Place, declared: readonly Step[]): readonly Step[] {
  if (root.isFailing) return declared;
  markLikelyGuards(declared);
  return root.rules.order === 'specificity' ? bySpecificity(declared) : declared;
}

function plan(place: Place, method: string, isFailing: boolean, watcher: Watcher): void {
  const { root } = place;
  gather(root, method, isFailing);
  if (root.rules.order === 'registration') return;
  const declared = layOut(root);
  const ordered = arrange(root, declared);
  if (ordered.some(({ position }, i) => position !== i)) watcher.reordered(ordered);
  schedule(declared, ordered, place);
}

/**
 * Notes what has run, before a new plan. After a new path, a new method, an error or a recovery,
 * only the layers declared after the one that caused it are left, here and in each router above.
 */
function lookBack(
  place: Place,
  url: string,
  method: string,
  isFailing: boolean,
  watcher: Watcher,
): void {
  const { root, path } = place;
  const last = place.queue[place.cursor - 1];
  remember(root);
  root.registry.catchUp(root.table);
  place.locate(url);
  const isRewritten = path !== place.path || method !== place.method;
  const isDiverted = isRewritten || isFailing || place.isFailing;
  if (isDiverted || root.rules.order === 'registration') place.history!.floor = place.current;

  for (let inner = place, outer = place.ranker; outer; inner = outer, outer = outer.ranker) {
    const { dropsAddedSlash } = outer.registry.settings.quirks;
    if (inner.url !== urlBelow(outer.url, inner.prefix, outer.origin))
      outer.locate(urlAbove(outer.url, inner.prefix, outer.origin, inner.url, dropsAddedSlash));
    if (!isDiverted) continue;
    outer.history!.floor = inner.mount!.index - 1;
    outer.history!.pinned = inner;
  }
  const guard = isRewritten && last && isStillIn(place) ? guardPassed(root, method) : undefined;
  if (guard) watcher.rewritten(last!.owner, guard.owner);
}

/** False for a late `next` from a router that the request has left, which finds the URL changed too. */
function isStillIn({ ranker, mount }: Place): boolean {
  return !ranker || (ranker.current === mount!.index && isStillIn(ranker));
}

function remember(place: Place): void {
  const history = (place.history ??= new History());
  const inners = new Set<Place>();
  place.queue.forEach((stop, i) => {
    const inner = place.inners?.[i];
    if (inner) inners.add(inner);
    else if (stop && i < place.cursor && hasRun(stop.owner, place))
      history.done.set(stop.owner, stop);
  });
  for (const inner of inners) history.inners.set(inner.mount!.owner, inner);
  for (const inner of history.inners.values()) remember(inner);
}

/** Some layers are met and passed over. */
function hasRun(layer: Layer, { method, isFailing }: Place): boolean {
  return layer.serves(method) && (isFailing || layer.arity < 4);
}

/** A guard that has run, although it stands after the floor. */
function guardPassed({ history }: Place, method: string): LayerHit | undefined {
  const { floor, done, inners } = history!;
  for (const hit of done.values())
    if (hit.index > floor && hit.owner.arity < 4 && hit.owner.isGuard(method)) return hit;
  for (const inner of inners.values()) {
    const guard = inner.mount!.index > floor ? guardPassed(inner, method) : undefined;
    if (guard) return guard;
  }
  return undefined;
}
