import type { Layer } from '../registry/layer';
import { EVERY_TAG } from '../registry/methods';
import { MAX_MOUNT_DEPTH, visibleBelow } from '../registry/mounts';
import type { Edition } from '../registry/registry';
import { namedMethods } from '../registry/route';
import { urlBelow } from './address';

/** The routes of any method that match a path, in a router and in the routers of ours below it. */
export function routesAt(table: Edition, path: string): Layer[] {
  const routes: Layer[] = [];
  // Two mounts may lead to one router with one path, at every level. Its length tells the path.
  const seen = new Map<Edition, Set<number>>();

  function visit(table: Edition, path: string, depth: number): void {
    for (const hit of table.lookUp(path, EVERY_TAG, false, true)) {
      const { owner } = hit;
      if (owner.route) routes.push(owner);
      const inner = visibleBelow(owner)?.table;
      if (!inner || depth === MAX_MOUNT_DEPTH) continue;
      const below = urlBelow(path, hit.prefixOf(path));
      const lengths = seen.get(inner) ?? new Set();
      if (lengths.has(below.length)) continue;
      seen.set(inner, lengths.add(below.length));
      visit(inner, below, depth + 1);
    }
  }

  visit(table, path, 0);
  return routes;
}

/** The methods to list in a 405; none if the path is due no 405. Guards serve nothing of their own. */
export function methodsInPlaceOf(method: string, table: Edition, path: string): string[] {
  const methods = routesAt(table, path).flatMap((layer) =>
    namedMethods(layer.route!).filter((each) => !layer.isGuard(each)),
  );
  return methods.includes(method) || methods.every((each) => each === 'OPTIONS') ? [] : methods;
}
