import type { Match } from '../order/match';
import { nameOf } from '../registry/handler';
import { holdsRoutes } from '../registry/mounts';
import { servingVerb } from '../registry/route';
import { isInAdoptedApp, skippedChecks } from './overtaken';

// The words in which warnings, findings and errors tell of layers.

export function describe({ layer, method, name }: Match): string {
  const { route } = layer;
  if (route) return `${route.methods._all && layer.isGuard(method) ? 'ALL' : method} ${name}`;
  return `the ${holdsRoutes(layer) ? 'router' : 'middleware'} at ${name}`;
}

/** The entry of `guards` that holds a route in its place. */
export function entryFor({ layer, method, name }: Match): string {
  return `${servingVerb(layer.route!, method).toUpperCase()} ${name}`;
}

export function namesSkipped(route: Match, later: Match): string[] {
  return skippedChecks(route, later).map(nameOf);
}

/** Only the app's author knows which of the two layers should run first, so the message gives a fix for each case. */
export function bothMends(route: Match, later: Match): string {
  return (
    `If that is what you want, declare ${describe(later)} first. ` +
    `If not, keep ${describe(route)} in its place by adding to the option guards: ${entryFor(route)}`
  );
}

export function overtakenMessage(route: Match, later: Match): string {
  if (route.looksLikeGuard) {
    const entry = ` To keep it in its place, add to the option guards: ${entryFor(route)}`;
    return (
      `${describe(route)} looks like a guard, but ${describe(later)} is more specific and runs before it, although declared later. ` +
      "If it is a guard, wrap its last handler in guard(), declare it with use or all, or set inferGuards or order: 'registration'. " +
      `If it is a fallback, declare it last.${isInAdoptedApp(route) ? entry : ''}`
    );
  }
  const skipped = namesSkipped(route, later);
  const without = skipped.length > 0 ? `, without ${skipped.join(', ')}` : '';
  return (
    `${describe(route)} is overtaken by ${describe(later)}, which is declared later but is more specific. ` +
    `A request that matches both now goes there first${without}. ${bothMends(route, later)}`
  );
}
