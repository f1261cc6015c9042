import { getOrInsert } from '../../pattern/maps';
import { EVERY_TAG } from '../registry/methods';
import { MAX_MOUNT_DEPTH, visibleBelow } from '../registry/mounts';
import type { LayerTable } from '../registry/registry';
import { Match, type Mount } from './match';

/** The routes of any method that match a mount's path, in its router and in the routers of ours below it. */
export function routesAt(top: Mount): Match[] {
  const routes: Match[] = [];
  // Several mounts may lead to one router with the same remaining path, which is searched only
  // once. A remaining path is always a suffix of the same path, so its length identifies it.
  const seen = new Map<LayerTable, Set<number>>();

  function visit(mount: Mount, depth: number): void {
    const { table, path } = mount;
    const lengths = getOrInsert(seen, table, () => new Set());
    if (path === undefined || lengths.has(path.length)) return;
    lengths.add(path.length);
    for (const hit of table.lookUp(path, EVERY_TAG, mount.rules.order === 'specificity', true)) {
      const match = new Match(mount, hit, '', EVERY_TAG, routes.length);
      const below = depth < MAX_MOUNT_DEPTH ? visibleBelow(hit.owner) : undefined;
      if (hit.owner.route) routes.push(match);
      if (below)
        visit(Object.assign(match.below(below, below.settings), { root: top.root }), depth + 1);
    }
  }

  visit(top, 0);
  return routes;
}
