import type { Layer } from '../registry/layer';
import { pathBelow } from '../dispatch/mount';
import type { Order } from '../registry/settings';
import { joinPatterns } from '../dispatch/trail';
import type { Finding } from './finding';
import { mayOvertake, pairs } from './rivals';
import { samplePaths } from './samples';
import type { Survey } from './survey';

/** The requests whose first route would be another one under `order: 'specificity'`. */
export function* orderChanges(survey: Survey): Generator<Finding> {
  const reported = new Set<string>();
  for (const [earlier, later, method] of pairs(survey, () => true)) {
    for (const path of contestedPaths(survey, earlier, later)) {
      const [now, then] = (['registration', 'specificity'] as const).map((order) =>
        winnerAt(survey, method, path, order),
      );
      if (!now || !then || now.layer === then.layer) continue;
      const key = JSON.stringify([method, now.name, then.name]);
      if (reported.has(key)) continue;
      reported.add(key);
      const message = `${method} ${now.name} wins now; with order: 'specificity', ${then.name} would.`;
      yield {
        kind: 'order-change',
        method,
        patterns: [now.name, then.name],
        ...survey.example(path),
        message,
      };
    }
  }
}

function contestedPaths(survey: Survey, earlier: Layer, later: Layer): string[] {
  const shared = [...survey.sharedPaths(earlier, later, mayOvertake)];
  return later.route || shared.length === 0 ? shared : [...shared, ...routePaths(survey, later)];
}

/** Sample paths of a route, or of all the routes under a mount. */
function routePaths(survey: Survey, layer: Layer): string[] {
  if (layer.route) return samplePaths(layer);
  const inner = survey.below(layer);
  const below = inner?.layers.flatMap((each) => routePaths(inner, each)) ?? [];
  return samplePaths(layer).flatMap((mount) => below.map((path) => joinPatterns(mount, path)));
}

/** The first route to run, through mounts, with `order` in place of the surveyed router's own. */
function winnerAt(
  survey: Survey,
  method: string,
  path: string,
  order?: Order,
): { layer: Layer; name: string } | undefined {
  for (const { owner, pattern, match } of survey.run(method, path, order)) {
    // An `all` route with a wildcard is taken to pass requests on.
    if (owner.route && !(owner.isGuard(method) && owner.hasWildcard))
      return { layer: owner, name: survey.nameOf(owner) };
    const inner = survey.below(owner);
    const winner = inner && winnerAt(inner, method, pathBelow(pattern.prefix(path, match), path));
    if (winner) return winner;
  }
  return undefined;
}
