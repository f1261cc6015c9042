import type { Monitor, RouteHook } from '../registry/observers';
import type { Settings } from '../registry/settings';

/** What watches a request in a router: the router's own, and those of the routers above it. */
export interface Watch {
  readonly hooks: readonly RouteHook[];
  readonly monitor: Monitor | undefined;
}

export const UNWATCHED: Watch = { hooks: [], monitor: undefined };

export function watchIn({ onRoute, monitor }: Settings, outer: Watch): Watch {
  if (onRoute === undefined && monitor === undefined) return outer;
  const { hooks } = outer;
  return {
    hooks: onRoute === undefined || hooks.includes(onRoute) ? hooks : [...hooks, onRoute],
    monitor: monitor === undefined ? outer.monitor : monitor || undefined,
  };
}
