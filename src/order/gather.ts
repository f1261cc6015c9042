import type { LayerHit } from '../registry/layer';
import { CATCH_TAG, EVERY_TAG, RARE_TAG, USE_TAG, tagOf } from '../registry/methods';
import { MAX_MOUNT_DEPTH } from '../registry/mounts';
import { declarations, type Registry } from '../registry/registry';
import type { Rules } from '../registry/settings';
import { MAX_PATH_LENGTH, urlBelow } from './address';
import { Place, type History } from './place';
import { routesAt } from './routes-at';

const OPTIONS_TAG = tagOf('OPTIONS');
const MEETS_OTHER_ROUTES = tagOf('HEAD') | OPTIONS_TAG;
const MAX_TURNS = 4;
const NONE: readonly LayerHit[] = [];

/** Queues the layers that match, in the order of declaration, in a place and in the places that it ranks. */
export function gather(place: Place, method: string, isFailing: boolean): void {
  const hits = remaining(place, method, isFailing);
  place.method = method;
  place.isFailing = isFailing;
  place.declarations = declarations.count;
  place.queue = hits;
  place.inners = undefined;
  place.cursor = 0;
  for (let i = 0; place.rules.acrossMounts && i < hits.length; i++) {
    const inner = innerPlace(place, hits[i]!);
    if (inner === undefined) continue;
    (place.inners ??= [])[i] = inner;
    gather(inner, method, isFailing);
  }
}

function remaining(place: Place, method: string, isFailing: boolean): readonly LayerHit[] {
  const { path, table, history } = place;
  const tag = tagOf(method);
  const isRanked = place.rules.order === 'specificity';
  let hits = NONE;
  if (path !== undefined && path.length <= MAX_PATH_LENGTH && admits(place, path)) {
    const tags = tagsFor(place, tag, isFailing, isRanked);
    hits = table.lookUp(path, tags, isRanked && !isFailing, isRanked);
    if (isRanked && tag === RARE_TAG) hits = hits.filter(({ owner }) => owner.serves(method));
  }
  return history === undefined ? hits : notYetRun(hits, history);
}

function admits(place: Place, path: string): boolean {
  if (!place.registry.settings.matchedOnly || place.state === 'entered') return true;
  const hasRoute = routesAt(place.table, path).some(({ route }) => route!.stack.length > 0);
  place.state = hasRoute ? 'ahead' : 'skipped';
  return hasRoute;
}

function tagsFor(place: Place, tag: number, isFailing: boolean, isRanked: boolean): number {
  const running = isFailing ? CATCH_TAG : tag | USE_TAG;
  if (isRanked) return tag === OPTIONS_TAG && !isFailing ? EVERY_TAG & ~CATCH_TAG : running;
  // Express meets every layer. That can show on HEAD, OPTIONS, unusual URLs and param callbacks.
  if (place.queryLengthBelow === undefined || (tag & MEETS_OTHER_ROUTES) !== 0) return EVERY_TAG;
  return place.registry.hasParamCallbacks ? running | USE_TAG | CATCH_TAG : running;
}

function notYetRun(hits: readonly LayerHit[], history: History): readonly LayerHit[] {
  const { floor, done, inners, pinned } = history;
  const mount = pinned?.mount;
  const left = hits.filter(({ index }) => index > Math.max(floor, mount?.index ?? -1));
  return (mount && mount.index > floor ? [mount, ...left] : left).filter(
    ({ owner }) => !done.has(owner) && inners.get(owner)?.state !== 'closed',
  );
}

/** The place that a mount leads to, unless the router there stays one guard. */
function innerPlace(place: Place, mount: LayerHit): Place | undefined {
  const known = place.history?.inners.get(mount.owner);
  if (known) {
    known.registry.catchUp(known.table);
    if (known === place.history!.pinned)
      known.locate(urlBelow(place.url, known.prefix, place.origin));
    else known.moveTo(place.below(mount, known.registry, known.rules));
    return known;
  }
  const registry = mount.owner.mounted;
  const rules = registry && rulesBelow(place.rules, registry);
  if (!rules || !mayDescend(place, registry)) return undefined;
  const inner = place.below(mount, registry, rules);
  inner.root = place.root;
  return inner;
}

interface Nested {
  readonly registry: Registry;
  readonly ranker: Nested | undefined;
}

/**
 * A router that is mounted on itself twice would double the work at each level, so the request is
 * ranked through no more than a few turns at a time.
 */
export function mayDescend(from: Nested, registry: Registry): boolean {
  let depth = 0;
  let turns = 0;
  for (let above: Nested | undefined = from; above !== undefined; above = above.ranker) {
    depth++;
    if (above.registry === registry) turns++;
  }
  return depth < MAX_MOUNT_DEPTH && turns < MAX_TURNS;
}

/** The rules for a mounted router, if one with `rules` ranks its layers. */
export function rulesBelow(rules: Rules, { settings }: Registry): Rules | undefined {
  if (!rules.acrossMounts || rules.order === 'registration') return undefined;
  if (settings.order === 'registration' && !rules.areImposed) return undefined;
  return settings.inferGuards && !rules.inferGuards ? { ...rules, inferGuards: true } : rules;
}
