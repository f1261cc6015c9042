import { MAX_MOUNT_DEPTH, visibleBelow } from '../registry/mounts';
import type { Registry } from '../registry/registry';
import type { Rules } from '../registry/settings';
import { gather } from './gather';
import { arrange } from './plan';
import { Place } from './place';
import { layOut, type Step } from './step';

/** Routers that are mounted on themselves can branch at each level. */
const MAX_ROUTERS = 4096;

/** The layers that a request would meet in one router and those that it ranks, if each called `next()`. */
export function runningOrder(place: Place, method: string): readonly Step[] {
  gather(place, method, false);
  const ordered = arrange(place, layOut(place));
  return ordered.filter(({ hit: { owner, pattern, match }, place }) =>
    owner.route ? owner.serves(method) : owner.arity < 4 && pattern.canMount(place.path!, match),
  );
}

/**
 * As `runningOrder`, and also through the routers that stay one guard: their layers follow their
 * mount. `rulesOf` is for asking what other options would do.
 */
export function courseOf(
  registry: Registry,
  method: string,
  url: string,
  rulesOf = ({ settings }: Registry): Rules => settings,
): Step[] {
  const course: Step[] = [];
  let routers = 0;

  function follow(place: Place): void {
    for (const step of runningOrder(place, method)) {
      course.push(step);
      const below = step.inner ? undefined : visibleBelow(step.hit.owner);
      if (!below || depthOf(step.place) >= MAX_MOUNT_DEPTH || ++routers > MAX_ROUTERS) continue;
      follow(step.place.below(step.hit, below, rulesOf(below)));
    }
  }

  follow(new Place(registry, rulesOf(registry), url));
  return course;
}

/** How many mounts are above a place. */
export function depthOf({ parent }: Place): number {
  return parent ? depthOf(parent) + 1 : 0;
}
