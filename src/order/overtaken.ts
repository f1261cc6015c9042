import { visibleBelow } from '../registry/mounts';
import { compare } from './order';
import type { Step } from './step';

export interface Overtaking {
  readonly overtaken: Step;
  readonly winner: Step;
}

/** The routes that look like guards, but run after something declared later. `ordered` is in running order. */
export function overtakings(
  ordered: readonly Step[],
  isWanted = (_route: Step): boolean => true,
): Overtaking[] {
  const found: Overtaking[] = [];
  const latest = new Map<object, number>();
  ordered.forEach((overtaken, i) => {
    const { position, place, isPassive, isGuard, looksLikeGuard } = overtaken;
    const latestPosition = latest.get(place.root) ?? -1;
    if (!isPassive) latest.set(place.root, Math.max(position, latestPosition));
    if (isGuard || !looksLikeGuard || position > latestPosition || !isWanted(overtaken)) return;
    const ahead = ordered
      .slice(0, i)
      .filter(
        (step) => step.place.root === place.root && step.position > position && !step.isPassive,
      );
    // The others were only taken along.
    const winner = ahead.reduce((best, step) => (compare(step, best).sign < 0 ? step : best));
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

export function describe({ hit: { owner }, place: { method }, name }: Step): string {
  const { route, handle } = owner;
  if (route) return `${route.methods._all && owner.isGuard(method) ? 'ALL' : method} ${name}`;
  return `the ${visibleBelow(owner) || 'stack' in handle ? 'router' : 'middleware'} at ${name}`;
}
