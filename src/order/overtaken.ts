import { visibleBelow } from '../registry/mounts';
import { compare } from './order';
import type { Match, Mount } from './match';

export interface Overtaking {
  readonly overtaken: Match;
  readonly winner: Match;
}

/** The routes that run after something declared later. `ordered` is in running order. */
export function overtakings(
  ordered: readonly Match[],
  isWanted: (route: Match) => boolean,
): Overtaking[] {
  const found: Overtaking[] = [];
  const latest = new Map<Mount, number>();
  ordered.forEach((overtaken, i) => {
    const { position, mount, isPassive, isGuard } = overtaken;
    const latestPosition = latest.get(mount.root) ?? -1;
    if (!isPassive) latest.set(mount.root, Math.max(position, latestPosition));
    if (isGuard || position > latestPosition || !isWanted(overtaken)) return;
    const ahead = ordered
      .slice(0, i)
      .filter(
        (each) => each.mount.root === mount.root && each.position > position && !each.isPassive,
      );
    // The others were only taken along.
    const winner = ahead.reduce((best, each) => (compare(each, best).sign < 0 ? each : best));
    found.push({ overtaken, winner });
  });
  return found;
}

export function overtakenMessage({ overtaken, winner }: Overtaking): string {
  return (
    `${describe(overtaken)} looks like a guard, but ${describe(winner)} is more specific and runs before it, although declared later. ` +
    "If it is a guard, wrap its last handler in guard(), declare it with use or all, or set inferGuards or order: 'registration'. " +
    'If it is a fallback, declare it last.'
  );
}

export function describe({ layer, method, name }: Match): string {
  const { route, handle } = layer;
  if (route) return `${route.methods._all && layer.isGuard(method) ? 'ALL' : method} ${name}`;
  return `the ${visibleBelow(layer) || 'stack' in handle ? 'router' : 'middleware'} at ${name}`;
}
