import { MAX_PATH_LENGTH, pathnameOf } from '../dispatch/http';
import type { LayerHit } from '../registry/layer';
import { mergeParams, pathBelow } from '../dispatch/mount';
import { compareHits, runningOrder, type OrderRule } from '../order/order';
import { MAX_MOUNT_DEPTH, mountedRegistry, type Registry } from '../registry/registry';
import { handlersFor } from '../registry/route';
import { joinPatterns } from '../dispatch/trail';
import type { Params } from '../match/params';

/** Why a layer goes ahead of the next one in its router. */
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
  /** Null for the last layer of its router. */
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

/** Where in the nest of routers a lookup takes place. */
interface Place {
  readonly path: string;
  /** Where `path` begins in the whole path. */
  readonly offset: number;
  readonly mounts: string;
  readonly depth: number;
  readonly params: Params | undefined;
}

/** The layers that would run if each called `next()` and changed nothing. */
export function explain(registry: Registry, method: string, url: string): Step[] {
  const path = pathnameOf({ url });
  if (path === undefined || path.length > MAX_PATH_LENGTH) return [];
  const top = { path, offset: 0, mounts: '', depth: 0, params: undefined };
  const steps = stepsIn(registry, method.toUpperCase(), top);
  const failing = steps.findIndex(({ error }) => error !== undefined);
  return failing < 0 ? steps : steps.slice(0, failing + 1);
}

function stepsIn(registry: Registry, method: string, place: Place): Step[] {
  const { table, settings } = registry;
  const hits = runningOrder(table, settings.order, method, place.path);
  return hits.flatMap((hit, i) => {
    const { owner, pattern, match } = hit;
    const inner = mountedRegistry(owner);
    const next = hits[i + 1];
    const rule = !next
      ? null
      : settings.order === 'registration'
        ? 'registration-order'
        : ruleFor(hit, next, method);
    const step: Step = {
      kind: owner.route ? (owner.isGuard(method) ? 'all' : 'route') : inner ? 'mount' : 'use',
      pattern: joinPatterns(place.mounts, pattern.source),
      depth: place.depth,
      index: owner.index,
      handlers: owner.route
        ? handlersFor(owner.route, method).map(({ name }) => name)
        : [owner.name],
      params: {},
      spans: spansOf(hit, place),
      rule,
      reason: rule && REASONS[rule],
    };
    try {
      const own = pattern.params(place.path, match);
      step.params = settings.mergeParams ? mergeParams(own, place.params) : own;
    } catch (error) {
      step.error = (error as Error).message;
    }
    if (!inner || place.depth === MAX_MOUNT_DEPTH) return [step];
    const path = pathBelow(pattern.prefix(place.path, match), place.path);
    const offset = place.offset + place.path.length - path.length;
    const below = {
      path,
      offset,
      mounts: step.pattern,
      depth: place.depth + 1,
      params: step.params,
    };
    return [step, ...stepsIn(inner, method, below)];
  });
}

function ruleFor(hit: LayerHit, next: LayerHit, method: string): Rule {
  if (hit.owner.isGuard(method) && hit.owner.index < next.owner.index) return 'guard-first';
  const { sign, rule } = compareHits(hit, next, method);
  return sign < 0 ? rule : 'pulled-forward';
}

function spansOf({ pattern }: LayerHit, { path, offset }: Place): Step['spans'] {
  const { matcher } = pattern.whole ?? pattern;
  const slots = matcher.offsets(path) ?? [];
  return matcher.captures.flatMap(({ name }, i) => {
    const [start = -1, end = -1] = slots.slice(2 * i + 2);
    return name === undefined || end < 0
      ? []
      : [{ name: String(name), start: offset + start, end: offset + end }];
  });
}
