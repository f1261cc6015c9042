import { warnOfOvertaken } from '../overtaking/warnings';
import { samplePaths } from '../examples/samples';
import { runningOrder } from '../order/trace';
import { looksPassing } from '../order/guards';
import { Mount } from '../order/match';
import type { Layer } from '../registry/layer';
import { EVERY_TAG } from '../registry/methods';
import type { Registry } from '../registry/registry';
import type { Rules } from '../registry/settings';

/** How many layers may be looked at for each declaration, on average. It keeps declaring linear. */
const EFFORT_PER_LAYER = 8;
const FIRST_EFFORT = 2000;

/** Whether a router that infers the guards of those below it has been made in this turn. */
let mayBeCovered = false;

export function noteOuterRules({ order, inferGuards, acrossMounts }: Rules): void {
  if (order === 'registration' || !inferGuards || !acrossMounts || mayBeCovered) return;
  mayBeCovered = true;
  queueMicrotask(() => (mayBeCovered = false));
}

/**
 * Looks for overtaken guards on a sample path of each new layer. Dispatch misses none, but finds
 * one only when a request is already on its way past it.
 */
export class EarlyWarning {
  /** The methods that have a route which may come to look like a guard. */
  private readonly watchedMethods = new Set<string>();
  private effortLeft = FIRST_EFFORT;
  private readonly isOff: boolean;

  constructor(private readonly registry: Registry) {
    const { order, inferGuards, isAdopted, guards } = registry.settings;
    // With `guards`, an adopted app gives no such warning.
    this.isOff = order === 'registration' || inferGuards || (isAdopted && guards.length > 0);
    noteOuterRules(registry.settings);
  }

  note(layer: Layer, verb: string): void {
    if (this.isOff) return;
    const declared = verb.toUpperCase();
    this.effortLeft += EFFORT_PER_LAYER;
    for (const method of this.watchedMethods) {
      if (declared === 'ALL' || declared === method) this.look(layer, method);
      else if (declared === 'HEAD' && method === 'GET') this.look(layer, declared);
    }
    if (layer.route && declared !== 'ALL' && mayLookLikeGuard(layer, declared))
      this.watchedMethods.add(declared);
  }

  private look(layer: Layer, method: string): void {
    // This router may be about to be mounted under that one, so here it is left to dispatch.
    if (mayBeCovered || this.effortLeft < 0) return;
    const { registry } = this;
    for (const path of samplePaths(layer)) {
      this.effortLeft -= registry.table.effortAt(path, EVERY_TAG);
      const mount = new Mount(registry, registry.settings, path);
      warnOfOvertaken(runningOrder(mount, method));
    }
  }
}

/** Nothing outranks a route that is all literal, so that is not watched. */
function mayLookLikeGuard({ route, patterns }: Layer, method: string): boolean {
  if (patterns.every(({ plain }) => plain?.names.length === 0)) return false;
  return looksPassing(route!, method);
}
