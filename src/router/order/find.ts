import { tagOf } from '../registry/methods';
import type { Registry } from '../registry/registry';
import type { FoundRoute } from '../table/table';
import { queryLengthOf } from './address';
import { trace, runningOrder } from './trace';
import { compare } from './order';
import { paramsOf } from './params';
import { Mount, type Match } from './match';

/** The route that ranks first. Only with `acrossMounts` does it look into mounted routers. */
export function find(registry: Registry, method: string, url: string): FoundRoute | null {
  if (registry.settings.ranksByPatternAlone) {
    const found = registry.table.best(url, tagOf(method));
    if (found || (found === null && queryLengthOf(url) === 0)) return found;
  }
  return findAmongAll(registry, method.toUpperCase(), url);
}

function findAmongAll(registry: Registry, method: string, url: string): FoundRoute | null {
  const { settings } = registry;
  const match = firstRoute(
    settings.acrossMounts
      ? trace(registry, method, url)
      : runningOrder(new Mount(registry, settings, url), method),
  );
  if (!match) return null;
  const { hit, mount } = match;
  const pattern = mount.via ? match.pattern : hit.source;
  return { path: hit.owner.declaredPath, pattern, params: paramsOf(match) };
}

/** The first route that a request meets, not counting a guard that runs ahead of a more specific route. */
function firstRoute(matches: readonly Match[]): Match | undefined {
  const routes = matches.filter(({ layer }) => layer.route);
  const isOutranked = (guard: Match): boolean =>
    guard.mount.rules.order === 'specificity' &&
    routes.some((other) => other.mount.root === guard.mount.root && compare(other, guard).sign < 0);
  return routes.find((route) => !route.isGuard || !isOutranked(route));
}
