import { tagOf } from '../registry/methods';
import type { Registry } from '../registry/registry';
import type { FoundRoute } from '../table/table';
import { queryLengthOf } from './address';
import { courseOf, runningOrder } from './course';
import { compare } from './order';
import { paramsOf } from './params';
import { Place } from './place';
import type { Step } from './step';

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
  const step = firstRoute(
    settings.acrossMounts
      ? courseOf(registry, method, url)
      : runningOrder(new Place(registry, settings, url), method),
  );
  if (!step) return null;
  const { hit, place } = step;
  const pattern = place.parent ? step.pattern : hit.source;
  return { path: hit.owner.declaredPath, pattern, params: paramsOf(place, hit) };
}

/** Of the routes in a course, the first that no route ranked together with it outranks. */
function firstRoute(course: readonly Step[]): Step | undefined {
  const routes = course.filter(({ hit }) => hit.owner.route);
  const outranks = (a: Step, b: Step): boolean =>
    a.place.root === b.place.root &&
    b.place.rules.order === 'specificity' &&
    compare(a, b).sign < 0;
  return routes.find((route) => !route.isGuard || !routes.some((other) => outranks(other, route)));
}
