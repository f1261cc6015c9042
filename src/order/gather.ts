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
const NONE: readonly LayerHit[] = [];

/** What a queue holds, as bits. Only if it `NEEDS_RANKING` can it run in another order. */
const HAS_LAYER = 1;
const HAS_ROUTE = 2;
export const NEEDS_RANKING = 4;

/**
 * Queues the layers that match, in the order of declaration, in a place and in the places that it
 * ranks. Nothing overtakes a guard, so the usual request, middleware and one route, is then ready.
 */
export function gather(place: Place, method: string, isFailing: boolean): number {
  const tag = tagOf(method);
  const isRanked = place.rules.order === 'specificity';
  const hits = remaining(place, method, tag, isFailing, isRanked);
  place.method = method;
  place.isFailing = isFailing;
  place.declarations = declarations.count;
  place.queue = hits;
  place.inners = undefined;
  place.cursor = 0;
  if (!isRanked) return 0;

  let holds = tag === OPTIONS_TAG ? NEEDS_RANKING : 0;
  for (let i = 0; i < hits.length; i++) {
    const hit = hits[i]!;
    const { owner } = hit;
    const inner =
      owner.declaredRouter !== undefined && place.rules.acrossMounts
        ? innerPlace(place, hit)
        : undefined;
    if (inner !== undefined) {
      (place.inners ??= new Array<Place | undefined>(hits.length))[i] = inner;
      const below = gather(inner, method, isFailing);
      const isRival = (holds & HAS_ROUTE) !== 0 && below !== 0;
      holds |= isRival || inner.registry.settings.methodNotAllowed ? below | NEEDS_RANKING : below;
    } else if ((holds & HAS_ROUTE) === 0) {
      holds |= owner.isGuard(method, tag) ? HAS_LAYER : HAS_ROUTE;
    } else if (!hit.pattern.takesEverything) {
      // `use('/')` outranks no route of its own router, or of one below.
      holds |= NEEDS_RANKING;
    }
  }
  return holds;
}

function remaining(
  place: Place,
  method: string,
  tag: number,
  isFailing: boolean,
  isRanked: boolean,
): readonly LayerHit[] {
  const { path, table, history } = place;
  let hits = NONE;
  if (path !== undefined && path.length <= MAX_PATH_LENGTH && admits(place, path)) {
    hits = table.lookUp(path, tagsFor(place, tag, isFailing, isRanked), isRanked && !isFailing);
    if (isRanked) hits = thoseThatRun(hits, method, tag, path);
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
  // Express meets every layer. That can show on HEAD, OPTIONS, odd URLs and param callbacks.
  const isOdd = place.queryLengthBelow === undefined || place.path!.includes('%');
  if (isOdd || (tag & MEETS_OTHER_ROUTES) !== 0) return EVERY_TAG;
  return place.registry.hasParamCallbacks ? running | USE_TAG | CATCH_TAG : running;
}

/** Nearly always all do, and then the list is not copied. */
function thoseThatRun(
  hits: readonly LayerHit[],
  method: string,
  tag: number,
  path: string,
): readonly LayerHit[] {
  let kept: LayerHit[] | undefined;
  for (let i = 0; i < hits.length; i++) {
    const hit = hits[i]!;
    const runs =
      (hit.match === undefined && tag !== RARE_TAG) ||
      (hit.owner.route
        ? tag === OPTIONS_TAG || hit.owner.serves(method, tag)
        : hit.pattern.canMount(path, hit.match));
    if (runs) kept?.push(hit);
    else kept ??= hits.slice(0, i);
  }
  return kept ?? hits;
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
    const { prefix } = known;
    if (known === place.history!.pinned) known.locate(urlBelow(place.url, prefix, place.origin));
    // Under another prefix, the mount's param callbacks have something new to check.
    else if (known.arriveFrom(place, mount).prefix !== prefix) known.state = 'ahead';
    return known;
  }
  const registry = mount.owner.mounted;
  const rules = registry && rulesBelow(place.rules, registry);
  if (!rules || !mayDescend(place, registry)) return undefined;
  const inner = new Place(registry, rules).arriveFrom(place, mount);
  inner.root = place.root;
  return inner;
}

/**
 * A router that is mounted on itself twice would double the work at each level, so the request is
 * ranked through no more than a few turns at a time.
 */
function mayDescend(place: Place, registry: Registry): boolean {
  let depth = 0;
  let turns = 0;
  for (let above: Place | undefined = place; above; above = above.ranker) {
    depth++;
    if (above.registry === registry) turns++;
  }
  return depth < MAX_MOUNT_DEPTH && turns < 4;
}

/** The rules for a mounted router, if one with `rules` ranks its layers. */
export function rulesBelow(rules: Rules, { settings }: Registry): Rules | undefined {
  if (!rules.acrossMounts || rules.order === 'registration') return undefined;
  if (settings.order === 'registration' && !rules.areImposed) return undefined;
  return settings.inferGuards && !rules.inferGuards ? { ...rules, inferGuards: true } : rules;
}
