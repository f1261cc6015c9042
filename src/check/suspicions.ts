import { rulesBelow } from '../router/order/gather';
import { looksPassing } from '../router/order/guards';
import { isRoute, mayAnswer, requestHandlersOf } from '../router/overtaking/overtaken';
import { mayPassOn } from '../router/order/passing';
import { compareRanks } from '../pattern/rank/rank';
import type { GuardList } from '../router/registry/guard-list';
import { routerAt } from '../router/registry/mounts';
import type { Registry } from '../router/registry/registry';
import type { Rules } from '../router/registry/settings';
import type { Branch, Declared, Variant } from './outline';
import { sharedMethods, withEarlierRoutes } from './pairs';
import type { Survey } from './survey';

/** A route, a later layer that may outrank it, and perhaps a guard between them that this may take along. */
export interface Suspicion {
  readonly variants: readonly [route: Variant, overtaker: Variant, between?: Variant];
  readonly method: string;
}

/** What may be a change in doubt, if some request matches it all. It only spares trials: `overtakings` is the judge. */
export function* suspicions(
  survey: Survey,
  rulesOf: (registry: Registry) => Rules,
  kept: GuardList,
): Generator<Suspicion> {
  const rankings = rankingsIn(survey, rulesOf);
  const rootOf = ({ branch }: Declared): Branch => rankings.get(branch)!.root;
  const isRanked = ({ branch }: Declared): boolean =>
    rankings.get(branch)!.rules.order === 'specificity';
  const isRankedMount = ({ below }: Declared): boolean =>
    below !== undefined && rankings.get(below)!.root !== below;

  for (const [y, earlierRoutes] of withEarlierRoutes(survey.declared, isRanked)) {
    const later = y.declared;
    if (isRankedMount(later)) continue;
    for (const x of earlierRoutes()) {
      const route = x.declared;
      if (rootOf(route) !== rootOf(later) || !mayOutrank(y, x)) continue;
      for (const method of sharedMethods(route.layer, later.layer)) {
        if (route.layer.isGuard(method)) continue;
        const isDoubtful =
          mayPassOn(route.layer, method) || !isRoute({ layer: later.layer, method });
        if (isDoubtful || mayLackChecks(later, route, method)) yield { variants: [x, y], method };
      }
      if (!later.layer.route || (route.layer.route!.stack.length < 2 && !hasCallbacks(route)))
        continue;
      for (const z of new Set(survey.neighboursOf(route))) {
        const { position, layer } = z.declared;
        if (
          position <= route.position ||
          position >= later.position ||
          rootOf(z.declared) !== rootOf(route)
        )
          continue;
        if (layer.arity > 3 || isRankedMount(z.declared)) continue;
        for (const method of sharedMethods(route.layer, later.layer, layer)) {
          if (route.layer.isGuard(method) || !mayAnswer({ layer, method })) continue;
          if (mayBeHeld(z.declared, method, kept) && mayLackChecks(z.declared, route, method))
            yield { variants: [x, y, z], method };
        }
      }
    }
  }
}

function rankingsIn(
  { declared }: Survey,
  rulesOf: (registry: Registry) => Rules,
): Map<Branch, { root: Branch; rules: Rules }> {
  const top = declared[0]!.branch;
  const rankings = new Map([[top, { root: top, rules: rulesOf(top.registry) }]]);
  for (const { branch, layer, below } of declared) {
    if (!below) continue;
    const { root, rules } = rankings.get(branch)!;
    const inherited = routerAt(layer) && rulesBelow(rules, below.registry);
    rankings.set(
      below,
      inherited ? { root, rules: inherited } : { root: below, rules: rulesOf(below.registry) },
    );
  }
  return rankings;
}

/** Behind a wildcard in a mount, the joined ranks do not tell how a router ranks its own layers. */
function mayOutrank(y: Variant, x: Variant): boolean {
  const sign = compareRanks(y.rank, x.rank)?.sign ?? 0;
  return (
    sign <= 0 ||
    x.declared.branch.mounts.some(({ layer }) => layer.patterns.some(({ plain }) => !plain))
  );
}

function hasCallbacks({ branch: { registry }, pattern }: Declared): boolean {
  return (
    registry.hasParamCallbacks &&
    (pattern.whole ?? pattern).names.some((name) => registry.paramCallbacks[name])
  );
}

function mayLackChecks(other: Declared, route: Declared, method: string): boolean {
  const checks = requestHandlersOf({ layer: route.layer, method }).slice(0, -1);
  const handlers =
    checks.length > 0 && isRoute({ layer: other.layer, method })
      ? requestHandlersOf({ layer: other.layer, method })
      : [];
  return hasCallbacks(route) || checks.some((check, i) => handlers[i] !== check);
}

function mayBeHeld(route: Declared, method: string, kept: GuardList): boolean {
  const { layer, branch } = route;
  return (
    layer.isGuard(method) ||
    looksPassing(layer.route!, method) ||
    kept.has(layer, branch.pattern, method) ||
    [...branch.mounts, route].some((each) => each.branch.registry.settings.guards.length > 0)
  );
}
