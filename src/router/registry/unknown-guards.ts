import type { GuardEntry, GuardList } from './guard-list';
import { visibleBelow } from './mounts';
import type { Registry } from './registry';

/** The routers that have each list. `adoptAll` gives one list to many. */
const holders = new WeakMap<GuardList, Registry[]>();

export function noteHolder(list: GuardList, registry: Registry): void {
  if (!holders.has(list)) holders.set(list, []);
  holders.get(list)!.push(registry);
}

/** The entries that name no route, neither from `top` nor from another outermost router with that list. */
export function unknownEntries(list: GuardList, top: Registry): GuardEntry[] {
  const unknown = new Set(list.entries);
  const seen = new Map<Registry, Set<string>>();

  function visit(registry: Registry, mountPath: string): void {
    const paths = seen.get(registry) ?? new Set();
    const start = mountPath.replace(/\/$/, '');
    if (paths.has(mountPath) || !list.entries.some(({ pattern }) => pattern.startsWith(start)))
      return;
    seen.set(registry, paths.add(mountPath));
    for (const layer of registry.layers) {
      for (const entry of layer.route ? list.entriesFor(layer, mountPath) : [])
        if (entry.method === 'ALL' || layer.serves(entry.method)) unknown.delete(entry);
      const below = visibleBelow(layer);
      if (below) for (const path of layer.patternsBelow(mountPath)) visit(below, path);
    }
  }

  const all = holders.get(list) ?? [];
  const mounted = routersBelow(all);
  for (const registry of [top, ...all.filter((each) => !mounted.has(each))]) visit(registry, '');
  return [...unknown];
}

function routersBelow(routers: readonly Registry[]): Set<Registry> {
  const mountedIn = ({ layers }: Registry): Registry[] =>
    layers.flatMap((layer) => visibleBelow(layer) ?? []);
  const below = new Set(routers.flatMap(mountedIn));
  for (const router of below) for (const inner of mountedIn(router)) below.add(inner);
  return below;
}

export function unknownEntryMessage({ text }: GuardEntry): string {
  return `The entry "${text}" of guards names no route, so it holds nothing. Give the method, and the pattern joined through its mounts, as polaris-router routes lists them.`;
}
