import { MAX_MOUNT_DEPTH, visibleBelow } from '../registry/mounts';
import type { LayerTable, Registry } from '../registry/registry';
import type { Rules } from '../registry/settings';
import { gather } from './gather';
import { markGuards } from './guards';
import { Mount, chainTo, type Match } from './match';
import { bySpecificity } from './order';

/**
 * Routers that are mounted on one another multiply the mounts at each level, so a trace enters at
 * most this many mounts.
 */
const MAX_MOUNTS = 4096;

/** The layers that a request would meet in one router and those that it ranks, if each called `next()`. */
export function runningOrder(root: Mount, method: string): readonly Match[] {
  const declared = markGuards(gather(root, method, false));
  const ordered = root.rules.order === 'specificity' ? bySpecificity(declared) : declared;
  return ordered.filter(({ layer, hit, mount }) =>
    layer.route
      ? layer.serves(method)
      : layer.arity < 4 && hit.pattern.canMount(mount.path!, hit.match),
  );
}

/**
 * Like `runningOrder`, but also enters the mounted routers that are not ranked, and lists their
 * layers after their mount. `rulesOf` can replace a router's rules, to see what other options would
 * do. `tableOf` can replace its table with a smaller table.
 */
export function trace(
  registry: Registry,
  method: string,
  url: string,
  rulesOf = ({ settings }: Registry): Rules => settings,
  tableOf?: (mount: Mount) => LayerTable,
): Match[] {
  const matches: Match[] = [];
  let mounts = 0;

  function follow(root: Mount): void {
    for (const match of runningOrder(root, method)) {
      matches.push(match);
      const below = visibleBelow(match.layer);
      if (!below || ++mounts > MAX_MOUNTS || match.inner) continue;
      if (chainTo(match).length <= MAX_MOUNT_DEPTH) follow(match.below(below, rulesOf(below)));
    }
  }

  const top = new Mount(registry, rulesOf(registry), url);
  if (tableOf) top.narrow(tableOf);
  follow(top);
  return matches;
}
