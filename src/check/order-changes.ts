import { groupBy } from '../pattern/maps';
import type { Match } from '../router/order/match';
import { isBuiltIn, isEndpoint, mayPassOn } from '../router/order/passing';
import { takesEveryRequest } from '../router/overtaking/covering';
import {
  bothMends,
  describe,
  entryFor,
  namesSkipped,
  overtakenMessage,
} from '../router/overtaking/describe';
import { revives } from '../router/overtaking/overtaken';
import { GuardList } from '../router/registry/guard-list';
import { visibleBelow } from '../router/registry/mounts';
import type { Contest } from './contests';
import { finding, SIGN_ELSEWHERE, type Finding } from './finding';
import { declareFirst } from './mends';
import type { MountedPattern } from './outline';
import { findChange, isAdopted, overtakingPairs, tryPath, type Change } from './overtaking-pairs';
import { ownMethods, type Survey } from './survey';

// The findings about changes of order. `overtaken` reports a change that is in effect today, and
// `order-change` a change that a switch to `order: 'specificity'` would bring.

export function overtakenFinding({ route, later, path }: Change): Finding {
  const request = { method: route.method, example: path };
  return {
    ...finding('overtaken', [route, later], request, overtakenMessage(route, later)),
    keep: entryFor(route),
    skips: namesSkipped(route, later),
  };
}

function orderChangeFinding({ route, later, path, matches }: Change, survey: Survey): Finding {
  const { method } = route;
  const about = (message: string): Finding =>
    finding('order-change', [route, later], { method, example: path }, message);
  const isWildcardGuard = route.looksLikeGuard && route.layer.hasWildcard;
  // With `inferGuards`, such a route has lost its place only because its sign is in another router.
  const mayBeInferred = route.looksLikeGuard && route.mount.rules.inferGuards && !route.isGuard;
  const isShadowed = !isWildcardGuard && !mayBeInferred && takesEveryRequest(route, later);
  const shadowed = isShadowed && {
    shadowed: true as const,
    mend: declareFirst(later, route, matches),
  };
  const today = `${describe(later)} runs only if ${route.name} passes the request on, since that route is declared earlier and matches all its requests.`;
  if (survey.registry.settings.isRegistered) return { ...about(today), ...shadowed };

  const then = later.layer.route ? `${later.name} would` : `${describe(later)} would run first`;
  const change = `${method} ${route.name} wins now; with order: 'specificity', ${then}.`;
  // No entry of `guards` can help a layer that is a guard already.
  if (route.isGuard) return about(change);
  if (revives(route, later)) {
    const advice = `It would start to run, so look at what the handler of ${route.name} checks.`;
    return { ...about(`${change} ${advice}`), ...shadowed, revived: true };
  }
  const message = mayBeInferred
    ? `${describe(route)} ${SIGN_ELSEWHERE}, such as one in which its handler is middleware. Where the two routers are not ranked together, as behind a wrapping function, ${describe(later)} would run first. Keep it in its place by adding to the option guards: ${entryFor(route)}`
    : `${isShadowed ? `${today} ` : ''}${change} ${bothMends(route, later)}`;
  return {
    ...about(message),
    ...shadowed,
    keep: entryFor(route),
    skips: namesSkipped(route, later),
  };
}

/**
 * Reports a request that a switch to specificity would send to another route first, or through
 * middleware that today comes after its route.
 */
export function* newWinners(
  { method, path, matches }: Contest,
  survey: Survey,
): Generator<readonly [Match, Finding]> {
  if (!survey.canSwitch) return;
  const switched = survey.runSwitched(method, path);
  const afterSwitch = finderIn(switched);
  const answers = (match: Match): boolean => {
    const { layer } = match;
    if (!mayPassOn(layer, method)) return true;
    return isEndpoint(layer, method) && (layer.isGuard(method) || !afterSwitch(match)?.isGuard);
  };
  const now = matches.find(answers);
  const route = now && afterSwitch(now);
  if (!now || !route) return;
  const behindToday = finderIn(matches.slice(matches.indexOf(now) + 1));
  const ahead = switched
    .slice(0, switched.indexOf(route))
    .filter((match) => !visibleBelow(match.layer) && !isBuiltIn(match.layer) && behindToday(match));
  const later = ahead.find(answers) ?? ahead.at(-1);
  if (later) yield [now, orderChangeFinding({ route, later, path, matches: switched }, survey)];
}

/** Finds among `matches` the same layer under the same mounts as a match of another running order. */
function finderIn(matches: readonly Match[]): (match: Match) => Match | undefined {
  const byLayer = groupBy(matches, ({ layer }) => layer);
  return (match) => byLayer.get(match.layer)?.find(({ name }) => name === match.name);
}

/**
 * The findings that the promise in docs/ranking.md needs and `found` lacks: a `keep` for each
 * overtaken route, and the name of each route that is revived or shadowed. In an adopted app each
 * pair gets its own finding, so that a baseline notices a new route even if the route that it
 * overtakes was overtaken already.
 */
export function remainingChanges(found: readonly Finding[], survey: Survey): Finding[] {
  const { isRegistered } = survey.registry.settings;
  const added: Finding[] = [];
  const kept = new GuardList([]);
  const [revived, shadowed, guards] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const overtakings = new Set<string>();
  const unsure = new Set(isRegistered ? [] : partlyCompared(survey));
  const note = (each: Finding): void => {
    if (each.keep) kept.add(each.keep);
    if (each.kind === 'overtaken') overtakings.add(`${each.method} ${each.patterns}`);
    if (each.revived) revived.add(`${each.method} ${each.patterns[1]}`);
    if (each.shadowed) shadowed.add(`${each.method} ${each.patterns[1]}`);
  };
  const add = (each: Finding): void => {
    added.push(each);
    note(each);
  };
  found.forEach(note);

  for (const pair of overtakingPairs(survey)) {
    const { method, isRankedToday } = pair;
    const [route, later] = [pair.route.declared, pair.later.declared];
    const routeKey = `${method} ${route.position} ${isRankedToday}`;
    const laterKey = `${method} ${later.name}`;
    if (guards.has(routeKey) || overtakings.has(`${method} ${route.name},${later.name}`)) continue;
    // For a switch, one `keep` per route is enough. Once a route has its `keep`, another pair is
    // reported only if the later route is revived or shadowed.
    const isSettled =
      !isRankedToday && (isRegistered || kept.has(route.layer, route.branch.pattern, method));
    if (isSettled && (!later.layer.route || revived.has(laterKey))) continue;
    const change = isSettled
      ? tryPath(pair, later.samplePaths[0]!, survey)
      : findChange(pair, survey);
    if (change === 'guard') guards.add(routeKey);
    if (change === 'unknown') unsure.add(route);
    if (typeof change === 'string' || 'obstacle' in change) continue;
    if (isRankedToday) {
      if (!revives(change.route, change.later)) add(overtakenFinding(change));
      continue;
    }
    const each = orderChangeFinding(change, survey);
    const isNews = each.revived
      ? !revived.has(laterKey)
      : !isSettled || (each.shadowed && !shadowed.has(laterKey));
    if (isNews) add(each);
  }

  const open = [...unsure].filter(
    ({ layer, branch }) =>
      !layer.route || !ownMethods(layer).every((method) => kept.has(layer, branch.pattern, method)),
  );
  return open.length === 0 ? added : [...added, unsureFinding(open)];
}

/**
 * The mounts below which some pairs were not compared. The outline enters a self-mounted router
 * only once, and keeps only `MAX_JOINS` combinations of the mounts' forms.
 */
function partlyCompared({ declared, canSwitch }: Survey): MountedPattern[] {
  return declared.filter((each) => {
    const { below, layer, branch } = each;
    const isCutOff = below ? below.lacksJoins : visibleBelow(layer) && branch.rules.acrossMounts;
    return isCutOff && (canSwitch || isAdopted(each));
  });
}

function unsureFinding(layers: readonly MountedPattern[]): Finding {
  const names = [...new Set(layers.map(({ name }) => name))];
  const message =
    `check could not work out every change of order at ${names.join(', ')}, so the entries for guards can be incomplete. ` +
    'Add to guards any route there that can refuse a request.';
  return finding('incomplete', layers.slice(0, 1), {}, message);
}
