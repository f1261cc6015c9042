import type { Layer } from './layer';
import type { Registry } from './registry';

/** The depth at which every walk through mounts stops, since a router may be mounted on itself. */
export const MAX_MOUNT_DEPTH = 64;
/**
 * How often a walk enters a router that is part of a circle of mounts. Twelve routers that mount
 * one another already make millions of chains.
 */
const MAX_ENTRIES_IN_CIRCLE = 16;
/** Why `walkMounts` leaves mounts out, for the messages that tell of it. */
export const LEFT_OUT = `Routers are mounted on one another, or more than ${MAX_MOUNT_DEPTH} deep`;

const routers = new WeakMap<object, Registry>();
const finders = new WeakMap<object, () => Registry | undefined>();

export function bindRegistry(router: object, registry: Registry): void {
  routers.set(router, registry);
}

/** The registry of a router of ours. */
export function registryOf(router: unknown): Registry | undefined {
  return routers.get(router as object);
}

/** The polaris router that a layer mounts directly, with no wrapper or sub-app between them. */
export function routerAt(layer: Layer): Registry | undefined {
  return layer.isRouter && layer.untraced === layer.declaredHandle
    ? routers.get(layer.declaredHandle)
    : undefined;
}

/**
 * Records that a function, such as a sub-app, hands its requests to a router of ours. The function
 * is still ranked as a single `use` layer.
 */
export function seeThrough(handle: object, find: () => Registry | undefined): void {
  finders.set(handle, find);
}

export function registryBehind(handle: object): Registry | undefined {
  return routers.get(handle) ?? finders.get(handle)?.();
}

/** The router that a `use` layer is known to lead to, directly or through a sub-app or the like. */
export function visibleBelow(layer: Layer): Registry | undefined {
  return layer.route ? undefined : registryBehind(layer.untraced);
}

/** Whether a layer mounts a router, be it one of ours or one of Express's. */
export function holdsRoutes(layer: Layer): boolean {
  return visibleBelow(layer) !== undefined || (!layer.route && 'stack' in layer.handle);
}

/** Every router that is mounted below any of these, once each. A router in a circle is below itself. */
export function routersBelow(tops: readonly Registry[], routerOf = visibleBelow): Set<Registry> {
  const mountedIn = ({ layers }: Registry): Registry[] =>
    layers.flatMap((layer) => routerOf(layer) ?? []);
  const below = new Set(tops.flatMap(mountedIn));
  for (const router of below) for (const inner of mountedIn(router)) below.add(inner);
  return below;
}

export interface Walk<T> {
  /** Depth first, in the order of declaration. */
  readonly entered: T[];
  /** What lies beyond the limits on depth and on circles. A caller must tell its user of these. */
  readonly leftOut: T[];
}

/**
 * Visits a router once for each chain of mounts that leads to it. `T` is what the caller keeps about
 * such a chain, and `mountedIn` gives the chains that are one mount longer. A chain holds the same
 * router at most `turns` times. The walk is breadth first, so the limits leave out the longest chains.
 */
export function walkMounts<T extends { readonly registry: Registry }>(
  top: T,
  mountedIn: (outer: T) => readonly T[],
  turns = 1,
): Walk<T> {
  interface Visit {
    readonly value: T;
    readonly chain: readonly Registry[];
    readonly below: Visit[];
  }
  const entries = new Map<Registry, number>();
  const exhausted = new Set<Registry>();
  const leftOut: T[] = [];
  const queue: Visit[] = [{ value: top, chain: [top.registry], below: [] }];
  for (const { value: outer, chain, below } of queue) {
    for (const value of mountedIn(outer)) {
      const { registry } = value;
      if (chain.filter((each) => each === registry).length >= turns) continue;
      if (chain.length > MAX_MOUNT_DEPTH || exhausted.has(registry)) {
        leftOut.push(value);
        continue;
      }
      const count = (entries.get(registry) ?? 0) + 1;
      entries.set(registry, count);
      if (count === MAX_ENTRIES_IN_CIRCLE && routersBelow([registry]).has(registry))
        exhausted.add(registry);
      const visit = { value, chain: [...chain, registry], below: [] };
      below.push(visit);
      queue.push(visit);
    }
  }
  const entered: T[] = [];
  const list = ({ value, below }: Visit): void => {
    entered.push(value);
    below.forEach(list);
  };
  list(queue[0]!);
  return { entered, leftOut };
}
