import { namedMethods } from '../registry/route';
import { isEndpoint } from './passing';
import { CONCLUDE, PAUSE, type Place, type Stop } from './place';
import type { Step } from './step';

/**
 * Turns the running order of a tree into a queue for each of its routers. A mount comes up in its
 * parent's queue each time that the order goes into it. The request is now in `start`.
 */
export function schedule(declared: readonly Step[], ordered: readonly Step[], start: Place): void {
  for (let place: Place | undefined = start; place; place = place.ranker) empty(place);
  for (const { inner } of declared) if (inner) empty(inner);
  let here = start;
  const goTo = (place: Place): void => {
    for (; !place.isWithin(here); here = here.parent!) enqueue(here, PAUSE);
    if (place === here) return;
    goTo(place.parent!);
    (here.inners ??= [])[here.queue.length] = place;
    enqueue(here, place.mount);
    here = place;
  };

  const conclusions = conclusionsIn(declared, ordered);
  ordered.forEach((step, i) => {
    if (step.inner === undefined) {
      goTo(step.place);
      enqueue(here, step.hit);
    } else if (step.inner.state !== 'entered') {
      goTo(step.inner);
    }
    for (const place of conclusions.get(step) ?? []) {
      for (const later of ordered.slice(i + 1).filter(addsToOptions)) {
        goTo(later.place);
        enqueue(here, later.hit);
      }
      goTo(place);
      enqueue(here, CONCLUDE);
    }
  });
}

function empty(place: Place): void {
  place.queue = [];
  place.inners = undefined;
  place.cursor = 0;
}

function enqueue(place: Place, stop: Stop): void {
  (place.queue as Stop[]).push(stop);
}

/**
 * After which step a mounted router gives its own answer. In Express it does so ahead of the
 * middleware after its mount, such as a 404 handler. So it does here, once all that was declared
 * up to its end has run, and every route that may serve the request.
 */
function conclusionsIn(declared: readonly Step[], ordered: readonly Step[]): Map<Step, Place[]> {
  const conclusions = new Map<Step, Place[]>();
  for (const place of concluding(declared)) {
    const end = declared.findLastIndex((step) => (step.inner ?? step.place).isWithin(place));
    const last = ordered.findLast(
      ({ position, isPassive, layer }) =>
        position <= end || (!isPassive && isEndpoint(layer, place.method)),
    )!;
    conclusions.set(last, [place, ...(conclusions.get(last) ?? [])]);
  }
  return conclusions;
}

function concluding(declared: readonly Step[]): Place[] {
  const place = declared[0]?.place;
  if (!place || place.isFailing) return [];
  if (place.method !== 'OPTIONS') {
    return declared.flatMap(({ inner }) =>
      inner?.registry.settings.methodNotAllowed ? inner : [],
    );
  }
  // The answer lists the whole tree's methods, so it falls to the last mounted router that has some.
  const last = declared.findLast((step) => step.place.ranker && addsToOptions(step));
  return last ? [last.place] : [];
}

function addsToOptions({ isPassive, layer: { route } }: Step): boolean {
  return isPassive && route !== undefined && namedMethods(route).length > 0;
}
