import type { Params } from '../pattern/match/params';
import { trace } from '../router/order/trace';
import { ruleAhead, type OrderRule } from '../router/order/order';
import { paramsOf } from '../router/order/params';
import { chainTo, type Match, type Mount } from '../router/order/match';
import { visibleBelow } from '../router/registry/mounts';
import type { Registry } from '../router/registry/registry';
import { handlersFor, servingVerb } from '../router/registry/route';

/** Why a layer goes ahead of the next one that it is ranked with. */
export type Rule = OrderRule | 'guard-first' | 'pulled-forward' | 'registration-order';

export interface Step {
  /** `route` has a handler for the method, `all` serves it through `all`, and `mount` leads to a polaris router. */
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
  /**
   * Null for the last of the layers that are ranked together, and for a mount whose router
   * `acrossMounts` ranks with them.
   */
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
  const matches = trace(registry, method.toUpperCase(), url);
  const followers = followersIn(matches);
  const steps: Step[] = [];
  let here: Mount | undefined;
  /** With `acrossMounts`, a request can leave a router and enter it again. The mount is then listed again. */
  const reenter = (mount: Mount): void => {
    if (mount === mount.root || here?.lineage.includes(mount)) return;
    reenter(mount.parent!);
    steps.push(toStep(mount.via!, undefined));
  };
  for (const match of matches) {
    reenter(match.mount);
    steps.push(toStep(match, followers.get(match)));
    here = match.inner ?? match.mount;
  }
  const failing = steps.findIndex(({ error }) => error !== undefined);
  return failing < 0 ? steps : steps.slice(0, failing + 1);
}

/** For each ranked match, the next match among those that were ranked together with it. */
function followersIn(matches: readonly Match[]): Map<Match, Match> {
  const followers = new Map<Match, Match>();
  const latest = new Map<Mount, Match>();
  for (const match of matches.filter(({ isPassive }) => !isPassive)) {
    const before = latest.get(match.mount.root);
    if (before) followers.set(before, match);
    latest.set(match.mount.root, match);
  }
  return followers;
}

function toStep(match: Match, next: Match | undefined): Step {
  const { method, hit } = match;
  const { route, name } = hit.owner;
  const rule = next ? ruleFor(match, next) : null;
  const explained: Step = {
    kind: kindOf(match),
    pattern: match.pattern,
    depth: chainTo(match).length - 1,
    index: hit.index,
    handlers: route ? handlersFor(route, method).map((handler) => handler.name) : [name],
    params: {},
    spans: spansOf(match),
    rule,
    reason: rule && REASONS[rule],
  };
  try {
    explained.params = paramsOf(match);
  } catch (error) {
    explained.error = (error as Error).message;
  }
  return explained;
}

function kindOf({ layer, method }: Match): Step['kind'] {
  const { route } = layer;
  if (route) return route.methods[servingVerb(route, method)] ? 'route' : 'all';
  return visibleBelow(layer) ? 'mount' : 'use';
}

function ruleFor(match: Match, next: Match): Rule {
  if (match.mount.rules.order === 'registration') return 'registration-order';
  return ruleAhead(match, next) ?? 'pulled-forward';
}

function spansOf({ hit: { pattern }, mount }: Match): Step['spans'] {
  const offset = mount.lineage.at(-1)!.path!.length - mount.path!.length;
  const { matcher } = pattern.whole ?? pattern;
  const slots = matcher.offsets(mount.path!) ?? [];
  return matcher.captures.flatMap(({ name }, i) => {
    const [start = -1, end = -1] = slots.slice(2 * i + 2);
    return name === undefined || end < 0
      ? []
      : [{ name: String(name), start: offset + start, end: offset + end }];
  });
}
