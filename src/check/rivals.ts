import { haveSameRoute, isKnownToPass } from '../router/order/guards';
import { sourceOf } from '../router/order/handler-source';
import type { Handler } from '../router/registry/handler';
import { compare } from '../router/order/order';
import { takesEveryRequest } from '../router/overtaking/covering';
import { describe } from '../router/overtaking/describe';
import { overtakenRoutes, overtakes } from '../router/overtaking/overtaken';
import { mayBeSkipped, mayPassOn } from '../router/order/passing';
import { outranks, type Match } from '../router/order/match';
import type { Contest } from './contests';
import { finding, type Finding } from './finding';
import { declareFirst } from './mends';
import { overtakenFinding } from './order-changes';

// Findings about layers that match the same request.

/** A finding and the route that it is about, by which `check` drops repeated findings. */
export type Keyed = readonly [subject: Match, finding: Finding];

/**
 * Whether a function's source spells out `'router'`. Most middleware could leave its router, but
 * only an explicit `next('router')` makes a second route for the same path look intended.
 */
function namesRouter(handle: Handler): boolean {
  return sourceOf(handle).signals.includes('router');
}

export function* ties({ method, path, matches }: Contest): Generator<Keyed> {
  const routes = matches.filter(
    ({ layer, mount }) => layer.route && mount.rules.order === 'specificity',
  );
  const passes = (match: Match): boolean => mayPassOn(match.layer, method);
  // Routes that tie are next to each other in the order, so each is compared only with the first of its group.
  let first: Match | undefined;
  for (const later of routes) {
    const isTie =
      first?.mount.root === later.mount.root && compare(first, later).rule === 'declared-first';
    if (
      !isTie ||
      mayBeSkipped(first!, later, matches, namesRouter) ||
      (passes(first!) && (first!.isGuard || haveSameRoute(first!, later)))
    ) {
      first = later;
      continue;
    }
    const message = `${method} ${first!.name} and ${method} ${later.name} are equally specific, so the one declared first wins. Remove one, or make their patterns differ.`;
    yield [later, finding('tie', [first!, later], { method, example: path }, message)];
  }
}

/** In any router, a route that looks like a guard and has lost its place. */
export function* overtakenGuards({ path, matches }: Contest): Generator<Keyed> {
  for (const route of overtakenRoutes(matches).filter(({ looksLikeGuard }) => looksLikeGuard)) {
    const later = matches
      .filter((each) => overtakes(each, route))
      .reduce((best, each) => (compare(each, best).sign < 0 ? each : best));
    yield [route, overtakenFinding({ route, later, path, matches })];
  }
}

/** A route that runs ahead of a more specific one, although specificity is on. */
export function* hiddenRoutes({ method, path, matches }: Contest): Generator<Keyed> {
  const routes = matches.filter(({ isGuard, looksLikeGuard }) => !isGuard || looksLikeGuard);
  const first = routes.find((match) => !isPassing(match, matches));
  if (!first || !mayPassOn(first.layer, method)) return;
  for (const later of routes.slice(routes.indexOf(first) + 1)) {
    if (!outranks(later, first)) continue;
    const mend =
      first.mount.root === later.mount.root ? mendForInference(first) : mendForMounts(first, later);
    if (!mend || (first.looksLikeGuard && !first.isGuard)) continue;
    const message = `${describe(first)} runs ahead of the more specific ${describe(later)}, ${mend}`;
    yield [first, finding('hidden', [first, later], { method, example: path }, message)];
  }
}

/**
 * A route whose requests all go first to a route in another router, such as a sub-app. The two
 * routers are not ranked together, so specificity does not help.
 */
export function* shadowedFromOutside({ method, path, matches }: Contest): Generator<Keyed> {
  const [first, ...others] = matches.filter(({ isGuard }) => !isGuard);
  if (!first || first.looksLikeGuard) return;
  for (const later of others) {
    if (!outranksAcrossMounts(later, first) || !takesEveryRequest(first, later)) continue;
    if (mayBeSkipped(first, later, matches, namesRouter)) continue;
    const message = `${describe(later)} runs only if ${first.name}, in another router, passes the request on.`;
    const found = finding('hidden', [first, later], { method, example: path }, message);
    yield [later, { ...found, shadowed: true, mend: declareFirst(later, first, matches) }];
  }
}

function isPassing(match: Match, matches: readonly Match[]): boolean {
  if (!match.looksLikeGuard) return false;
  const declared: Match[] = [];
  for (const each of matches)
    if (each.mount.root === match.mount.root) declared[each.position] = each;
  return isKnownToPass(match, declared);
}

function mendForInference({ isGuard, mount }: Match): string | undefined {
  if (!isGuard || mount.rules.order === 'registration') return undefined;
  return 'since it looks like a guard and inferGuards keeps it in place. If it is one, wrap its last handler in guard(). If not, declare it last.';
}

function mendForMounts(first: Match, later: Match): string | undefined {
  const isMendable =
    outranksAcrossMounts(later, first) &&
    !isInRegistrationOrder(first) &&
    !isInRegistrationOrder(later);
  return isMendable ? `since they are in different routers. ${MEND_ACROSS}` : undefined;
}

const MEND_ACROSS = 'Set acrossMounts on a router above both, to rank them together.';

/** The advice for a `loser` that never runs because of a less specific `winner` in another router. */
export function adviceOnMounts(loser: Match, winner: Match): string {
  if (!outranksAcrossMounts(loser, winner) || hasMountThatOutranks(loser, winner)) return '';
  if (!isInRegistrationOrder(loser) && !isInRegistrationOrder(winner)) return ` ${MEND_ACROSS}`;
  return ' They are in different routers, so specificity would help only with the option acrossMounts, which adopt turns on.';
}

/** Whether a mount above the match outranks the rival, so that specificity helps without `acrossMounts`. */
function hasMountThatOutranks({ mount }: Match, rival: Match): boolean {
  const below = mount.lineage.find(({ parent }) => parent === rival.mount);
  return below !== undefined && outranks(below.via!, rival);
}

function outranksAcrossMounts(a: Match, b: Match): boolean {
  return a.mount.root !== b.mount.root && outranks(a, b);
}

function isInRegistrationOrder({ mount }: Match): boolean {
  return mount.lineage.some(({ rules }) => rules.order === 'registration');
}
