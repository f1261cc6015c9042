import type { MountedPattern } from '../../check/outline';
import { ownMethods, type Survey } from '../../check/survey';
import { unreachable } from '../../check/unreachable';

/** Tells whether `check` can show that a route never runs for a method. */
export function deadRoutesIn(survey: Survey): (route: MountedPattern, method: string) => boolean {
  const namesakes = new Map<string, MountedPattern[]>();
  for (const route of survey.declared) {
    if (route.pattern !== route.layer.patterns[0]) continue;
    for (const key of ownMethods(route.layer).map((method) => `${method} ${route.name}`)) {
      if (!namesakes.has(key)) namesakes.set(key, []);
      namesakes.get(key)!.push(route);
    }
  }
  // A finding tells only the route's pattern. Of several routes with one pattern, the last is the dead one.
  for (const { method, patterns } of unreachable(survey))
    namesakes.get(`${method} ${patterns[0]}`)?.pop();
  return ({ name, layer }, method) =>
    !namesakes.get(`${method} ${name}`)?.some((live) => live.layer === layer);
}
