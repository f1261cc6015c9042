import { warnOfOvertaken } from '../overtaking/warnings';
import { samplePaths } from '../examples/samples';
import { runningOrder } from '../order/trace';
import { looksPassing } from '../order/guards';
import { Mount } from '../order/match';
import type { Layer } from '../registry/layer';
import { EVERY_TAG } from '../registry/methods';
import type { Registry } from '../registry/registry';
import type { Rules } from '../registry/settings';

/**
 * How many layers may be looked at for each declaration, on average. The limit keeps the time to
 * declare a router linear in its size.
 */
const EFFORT_PER_LAYER = 8;
const FIRST_EFFORT = 2000;

/**
 * Whether a router that infers guards across mounts has been made since the last microtask. Routers
 * that are being filled now may be about to be mounted on it.
 */
let mayBeCovered = false;

export function noteOuterRules({ order, inferGuards, acrossMounts }: Rules): void {
  if (order === 'registration' || !inferGuards || !acrossMounts || mayBeCovered) return;
  mayBeCovered = true;
  queueMicrotask(() => (mayBeCovered = false));
}

/**
 * Warns of overtaken guards at declaration, by trying sample paths of each new layer. Dispatch
 * finds every such guard, but only when a request is already on its way past the guard.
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
    // If this router may yet be mounted on a router that infers guards, a warning now could be
    // wrong. Dispatch will warn if need be.
    if (mayBeCovered || this.effortLeft < 0) return;
    const { registry } = this;
    for (const path of samplePaths(layer)) {
      this.effortLeft -= registry.table.effortAt(path, EVERY_TAG);
      const mount = new Mount(registry, registry.settings, path);
      warnOfOvertaken(runningOrder(mount, method));
    }
  }
}

/** A route with only literal text is not watched, since nothing can outrank it. */
function mayLookLikeGuard({ route, patterns }: Layer, method: string): boolean {
  if (patterns.every(({ plain }) => plain?.names.length === 0)) return false;
  return looksPassing(route!, method);
}
