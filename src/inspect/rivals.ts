import { areTwins, isKnownToPass } from '../order/guards';
import { compare } from '../order/order';
import { describe, overtakenMessage, overtakings } from '../order/overtaken';
import { isEndpoint, mayPassOn } from '../order/passing';
import { Step, outranks } from '../order/step';
import { visibleBelow } from '../registry/mounts';
import type { Contest } from './contests';
import { finding, type Finding } from './finding';
import type { Survey } from './survey';

// Findings about layers that match the same request.

/** A finding, and the route that it is reported once for. */
export type Keyed = readonly [subject: Step, finding: Finding];

export function* ties({ method, path, course }: Contest): Generator<Keyed> {
  const routes = course.filter(
    ({ layer, place }) => layer.route && place.rules.order === 'specificity',
  );
  const passes = (step: Step): boolean => mayPassOn(step.layer, method);
  // Routes that tie run one after another, so each need only be held against the first of its run.
  let first: Step | undefined;
  for (const later of routes) {
    const isTie =
      first?.place.root === later.place.root && compare(first, later).rule === 'declared-first';
    if (!isTie || (passes(first!) && (first!.isGuard || areTwins(first!, later)))) {
      first = later;
      continue;
    }
    const message = `${method} ${first!.name} and ${method} ${later.name} are equally specific, so the one declared first wins.`;
    yield [later, finding('tie', [first!, later], { method, example: path }, message)];
  }
}

export function* overtakenGuards({ method, path, course }: Contest): Generator<Keyed> {
  for (const overtaking of overtakings(course)) {
    const { overtaken, winner } = overtaking;
    const message = overtakenMessage(overtaking);
    yield [
      overtaken,
      finding('overtaken', [overtaken, winner], { method, example: path }, message),
    ];
  }
}

/** A route that runs ahead of a more specific one, although specificity is on. */
export function* hiddenRoutes({ method, path, course }: Contest): Generator<Keyed> {
  const routes = course.filter(({ layer }) => layer.route && !layer.isGuard(method));
  const first = routes.find((step) => !isPassing(step, course));
  if (!first || !mayPassOn(first.layer, method)) return;
  for (const later of routes.slice(routes.indexOf(first) + 1)) {
    if (!outranks(later, first)) continue;
    const mend =
      first.place.root === later.place.root ? mendForInference(first) : mendForMounts(first, later);
    if (!mend || (first.looksLikeGuard && !first.isGuard)) continue;
    const message = `${describe(first)} runs ahead of the more specific ${describe(later)}, ${mend}`;
    yield [first, finding('hidden', [first, later], { method, example: path }, message)];
  }
}

function isPassing(step: Step, course: readonly Step[]): boolean {
  if (!step.looksLikeGuard) return false;
  const declared: Step[] = [];
  for (const each of course)
    if (each.place.root === step.place.root) declared[each.position] = each;
  return isKnownToPass(step, declared);
}

function mendForInference({ isGuard, place }: Step): string | undefined {
  if (!isGuard || place.rules.order === 'registration') return undefined;
  return 'since it looks like a guard and inferGuards keeps it in place. If it is one, wrap its last handler in guard(). If not, declare it last.';
}

function mendForMounts(first: Step, later: Step): string | undefined {
  const isMendable =
    outranksAcrossMounts(later, first) &&
    !isInRegistrationOrder(first) &&
    !isInRegistrationOrder(later);
  return isMendable ? `since they are in different routers. ${MEND_ACROSS}` : undefined;
}

const MEND_ACROSS = 'Set acrossMounts on a router above both, to rank them together.';

/** The advice for a route that a less specific one of another router keeps from running. */
export function adviceOnMounts(loser: Step, winner: Step): string {
  if (!outranksAcrossMounts(loser, winner) || hasMountThatOutranks(loser, winner)) return '';
  if (!isInRegistrationOrder(loser) && !isInRegistrationOrder(winner)) return ` ${MEND_ACROSS}`;
  return ' They are in different routers: acrossMounts, which adopt turns on, ranks polaris routers together.';
}

/** Then specificity alone mends it. */
function hasMountThatOutranks({ place }: Step, rival: Step): boolean {
  for (let at = place; at.parent; at = at.parent) {
    if (at.parent === rival.place)
      return outranks(new Step(at.parent, at.mount!, 0, undefined), rival);
  }
  return false;
}

function outranksAcrossMounts(a: Step, b: Step): boolean {
  return a.place.root !== b.place.root && outranks(a, b);
}

function isInRegistrationOrder({ place }: Step): boolean {
  for (let at: typeof place | undefined = place; at; at = at.parent) {
    if (at.rules.order === 'registration') return true;
  }
  return false;
}

/** A mount, or one of the two layers with which every Express 4 app begins. */
function onlyLeadsIn({ layer }: Step): boolean {
  return Boolean(visibleBelow(layer)) || ['query', 'expressInit'].includes(layer.name);
}

/** A request whose first route would be another, or would come after middleware that is now behind it. */
export function* orderChanges({ method, path, course }: Contest, survey: Survey): Generator<Keyed> {
  if (!survey.canSwitch) return;
  const switched = survey.runSwitched(method, path);
  const twinIn = (steps: readonly Step[], { layer, name }: Step): Step | undefined =>
    steps.find((step) => step.layer === layer && step.name === name);
  const answers = (step: Step): boolean => {
    const { layer } = step;
    if (!mayPassOn(layer, method)) return true;
    return isEndpoint(layer, method) && (layer.isGuard(method) || !twinIn(switched, step)?.isGuard);
  };
  const now = course.find(answers);
  const nowSwitched = now && twinIn(switched, now);
  if (!now || !nowSwitched) return;
  const behind = course.slice(course.indexOf(now) + 1);
  const overtaking = switched
    .slice(0, switched.indexOf(nowSwitched))
    .filter((step) => !onlyLeadsIn(step) && twinIn(behind, step));
  const then = overtaking.find(answers) ?? overtaking.at(-1);
  if (!then) return;
  const change = then.layer.route ? `${then.name} would` : `${describe(then)} would run first`;
  const message = `${method} ${now.name} wins now; with order: 'specificity', ${change}.`;
  yield [now, finding('order-change', [now, then], { method, example: path }, message)];
}
