import type { Params } from '../match/params';
import { courseOf, depthOf } from '../order/course';
import { compare, type OrderRule } from '../order/order';
import { paramsOf } from '../order/params';
import type { Place } from '../order/place';
import { Step as OrderStep } from '../order/step';
import { visibleBelow } from '../registry/mounts';
import type { Registry } from '../registry/registry';
import { handlersFor, servingVerb } from '../registry/route';

/** Why a layer goes ahead of the next one that it is ranked with. */
export type Rule = OrderRule | 'guard-first' | 'pulled-forward' | 'registration-order';

export interface Step {
  /** `route` names the method, `all` serves it through `all`, and `mount` is a polaris router. */
  kind: 'route' | 'all' | 'use' | 'mount';
  /** Joined through the mounts above the layer. */
  pattern: string;
  /** How many mounts are above the layer. A mount's layers follow it. */
  depth: number;
  /** Where the layer was declared in its router, from 0. */
  index: number;
  handlers: string[];
  /** What `req.params` would be. */
  params: Params;
  /** Where the layer's own parameters stand in the URL's path. */
  spans: { name: string; start: number; end: number }[];
  /** Null for the last of the layers that are ranked together, and for a mount that is ranked through. */
  rule: Rule | null;
  /** The rule in words. */
  reason: string | null;
  /** Set if the layer would not run because a parameter is malformed. No step follows. */
  error?: string;
}

const REASONS: Record<Rule, string> = {
  'literal-segment': 'a literal segment beats any other',
  'more-text': 'more literal text in the segment',
  'tighter-part': 'a constraint beats a parameter, which beats a wildcard',
  'after-wildcard': 'more specific from the wildcard on',
  ended: 'a pattern that has ended beats one that goes on',
  'route-before-guard': 'tie: a route goes before a guard',
  'non-empty-wildcard': 'tie: its wildcard cannot be empty',
  'fewer-forms': 'tie: it has fewer forms',
  'head-before-get': 'tie: a HEAD route goes before a GET route',
  'declared-first': 'tie: declared first',
  'guard-first': 'a guard runs before all that is declared after it',
  'pulled-forward': 'a more specific layer waits behind this guard',
  'registration-order': 'declared first',
};

/** The layers that would run if each called `next()` and changed nothing. */
export function explain(registry: Registry, method: string, url: string): Step[] {
  const course = courseOf(registry, method.toUpperCase(), url);
  const followers = followersIn(course);
  const steps: Step[] = [];
  let here: Place | undefined;
  /** A router that is ranked from outside can be left and entered again. Its mount then shows again. */
  const reenter = (place: Place): void => {
    if (!place.ranker || isAtOrBelow(here, place)) return;
    reenter(place.ranker);
    steps.push(toStep(new OrderStep(place.ranker, place.mount!, 0, place), undefined));
  };
  for (const step of course) {
    reenter(step.place);
    steps.push(toStep(step, followers.get(step)));
    here = step.inner ?? step.place;
  }
  const failing = steps.findIndex(({ error }) => error !== undefined);
  return failing < 0 ? steps : steps.slice(0, failing + 1);
}

function isAtOrBelow(place: Place | undefined, outer: Place): boolean {
  return place !== undefined && (place === outer || isAtOrBelow(place.parent, outer));
}

/** For each step that has a rank, the next of those that it was ranked with. */
function followersIn(course: readonly OrderStep[]): Map<OrderStep, OrderStep> {
  const followers = new Map<OrderStep, OrderStep>();
  const latest = new Map<Place, OrderStep>();
  for (const step of course.filter(({ isPassive }) => !isPassive)) {
    const before = latest.get(step.place.root);
    if (before) followers.set(before, step);
    latest.set(step.place.root, step);
  }
  return followers;
}

function toStep(step: OrderStep, next: OrderStep | undefined): Step {
  const { place, hit } = step;
  const { route, name } = hit.owner;
  const rule = next ? ruleFor(step, next) : null;
  const explained: Step = {
    kind: kindOf(step),
    pattern: step.pattern,
    depth: depthOf(place),
    index: hit.index,
    handlers: route ? handlersFor(route, place.method).map((handler) => handler.name) : [name],
    params: {},
    spans: spansOf(step),
    rule,
    reason: rule && REASONS[rule],
  };
  try {
    explained.params = paramsOf(place, hit);
  } catch (error) {
    explained.error = (error as Error).message;
  }
  return explained;
}

function kindOf({ hit: { owner }, place }: OrderStep): Step['kind'] {
  const { route } = owner;
  if (route) return route.methods[servingVerb(route, place.method)] ? 'route' : 'all';
  return visibleBelow(owner) ? 'mount' : 'use';
}

function ruleFor(step: OrderStep, next: OrderStep): Rule {
  if (step.place.rules.order === 'registration') return 'registration-order';
  if (step.isGuard && step.position < next.position) return 'guard-first';
  const { sign, rule } = compare(step, next);
  return sign < 0 ? rule : 'pulled-forward';
}

function spansOf({ hit: { pattern }, place }: OrderStep): Step['spans'] {
  let top = place;
  while (top.parent) top = top.parent;
  const offset = top.path!.length - place.path!.length;
  const { matcher } = pattern.whole ?? pattern;
  const slots = matcher.offsets(place.path!) ?? [];
  return matcher.captures.flatMap(({ name }, i) => {
    const [start = -1, end = -1] = slots.slice(2 * i + 2);
    return name === undefined || end < 0
      ? []
      : [{ name: String(name), start: offset + start, end: offset + end }];
  });
}
