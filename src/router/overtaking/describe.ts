import { nameOf } from '../registry/handler';
import { holdsRoutes } from '../registry/mounts';
import { servingVerb } from '../registry/route';
import type { Match } from '../order/match';
import { compare } from '../order/order';
import { isInAdoptedApp, isRoute, mayPass, type Overtaking } from './overtaken';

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

export function namesSkipped({ skips }: Overtaking): string[] {
  return [...skips.keys()].map(nameOf);
}

/** The layer to name as overtaking: the one that raises the doubt, or else the most specific. */
export function overtakerIn(
  ordered: readonly Match[],
  { route, latest, skips }: Overtaking,
): Match {
  if (!route.looksLikeGuard && !mayPass(route)) return [...skips.values(), latest][0]!;
  return ordered
    .slice(0, ordered.indexOf(route))
    .filter(
      (each) =>
        each.mount.root === route.mount.root && each.position > route.position && !each.isPassive,
    )
    .reduce((best, each) => (compare(each, best).sign < 0 ? each : best));
}

export function reasonForDoubt(overtaking: Overtaking): string {
  const { route, latest, skips } = overtaking;
  if (skips.size > 0)
    return `The request would get there without ${namesSkipped(overtaking).join(', ')}.`;
  return mayPass(route) || isRoute(latest)
    ? 'The route can pass a request on, so it may be a check or a rewrite.'
    : 'That is no route, and may answer or change the request.';
}

export function overtakenMessage(overtaking: Overtaking, overtaker: Match): string {
  const { route } = overtaking;
  const entry = `To keep it in its place, add to the option guards: ${entryFor(route)}`;
  if (!route.looksLikeGuard)
    return `${describe(route)} is overtaken by ${describe(overtaker)}, which is declared later. ${reasonForDoubt(overtaking)} ${entry}`;
  return (
    `${describe(route)} looks like a guard, but ${describe(overtaker)} is more specific and runs before it, although declared later. ` +
    "If it is a guard, wrap its last handler in guard(), declare it with use or all, or set inferGuards or order: 'registration'. " +
    `If it is a fallback, declare it last.${isInAdoptedApp(route) ? ` ${entry}` : ''}`
  );
}
