import { getOrInsert } from '../../pattern/maps';
import type { GuardEntry, GuardList } from './guard-list';
import type { Layer } from './layer';
import { routersBelow, visibleBelow } from './mounts';
import { declarations, type Registry } from './registry';

// Finds the routes that the entries of a `guards` option name.

/** For each router, the mount paths under which a list may name its routes. */
type MountPaths = Map<Registry, Set<string>>;

/** The routers that have each list. `adoptAll` gives one list to many. */
const holders = new WeakMap<GuardList, Registry[]>();
/**
 * Caches the mount paths of each list, as seen from one router or from all the list's holders.
 * `count` is `declarations.count` at the time, so any declaration makes the entry stale.
 */
const found = new WeakMap<GuardList, WeakMap<object, { count: number; paths: MountPaths }>>();

export function noteHolder(list: GuardList, registry: Registry): void {
  getOrInsert(holders, list, () => []).push(registry);
}

/** The mount paths under which `list` may name the routes of `router`. `top` is a router that has the list. */
export function mountPathsOf(router: Registry, list: GuardList, top: Registry): string[] {
  return views(list, top).flatMap((paths) => [...(paths.get(router) ?? [])]);
}

/** The entries that name no route. `top` is a router that has the list. */
export function unknownEntries(list: GuardList, top: Registry): GuardEntry[] {
  const unknown = new Set(list.entries);
  for (const [router, paths] of views(list, top).flatMap((view) => [...view])) {
    for (const layer of router.readableLayers.filter(({ route }) => route)) {
      for (const entry of [...paths].flatMap((path) => list.entriesFor(layer, path)))
        if (entry.method === 'ALL' || layer.serves(entry.method)) unknown.delete(entry);
    }
  }
  return [...unknown];
}

export function unknownEntryMessage({ text }: GuardEntry): string {
  return (
    `The entry "${text}" of guards names no route that has been declared so far. If its route is declared later, the entry will hold it. ` +
    'If not, give the method, and the pattern joined through its mounts, as polaris-router routes lists them.'
  );
}

/**
 * The mount paths for a list, counted in two ways: from `top`, and from all the outermost routers
 * that have the list.
 */
function views(list: GuardList, top: Registry): MountPaths[] {
  const known = getOrInsert(found, list, () => new WeakMap());
  return [top, list].map((from) => {
    if (known.get(from)?.count !== declarations.count) {
      const paths = pathsBelow(from === top ? [top] : outermost(holders.get(list) ?? []), list);
      known.set(from, { count: declarations.count, paths });
    }
    return known.get(from)!.paths;
  });
}

/** Follows a mount only if some entry begins with its path, so the walk ends even if routers mount one another. */
function pathsBelow(tops: readonly Registry[], list: GuardList): MountPaths {
  const paths: MountPaths = new Map();
  const queue = tops.map((router) => ({ router, path: '' }));
  for (const { router, path } of queue) {
    if (paths.get(router)?.has(path) || !list.reachesBelow(path)) continue;
    getOrInsert(paths, router, () => new Set()).add(path);
    for (const layer of router.readableLayers) {
      const inner = visibleBelow(layer);
      if (!inner) continue;
      for (const below of layer.patternsBelow(path)) queue.push({ router: inner, path: below });
    }
  }
  return paths;
}

function outermost(routers: readonly Registry[]): Registry[] {
  const mounted = readableBelow(routers);
  return routers.filter((router) => !mounted.has(router));
}

export function layersAtOrBelow(top: Registry): Layer[] {
  return [top, ...readableBelow([top])].flatMap((router) => router.readableLayers);
}

function readableBelow(routers: readonly Registry[]): Set<Registry> {
  const readable = (router: Registry | undefined): Registry | undefined =>
    router && router.readableLayers.length > 0 ? router : undefined;
  return routersBelow(routers.filter(readable), (layer) => readable(visibleBelow(layer)));
}
