import { getOrInsert } from '../../pattern/maps';
import type { Layer, LayerHit } from '../registry/layer';
import { CATCH_TAG, EVERY_TAG, RARE_TAG, USE_TAG, tagOf } from '../registry/methods';
import { MAX_MOUNT_DEPTH, routerAt } from '../registry/mounts';
import type { Registry } from '../registry/registry';
import type { Rules } from '../registry/settings';
import { MAX_PATH_LENGTH, urlBelow } from './address';
import { isReviewed } from './guards';
import { Match, type Mount } from './match';
import { routesAt } from './routes-at';

const OPTIONS_TAG = tagOf('OPTIONS');
const MEETS_OTHER_ROUTES = tagOf('HEAD') | OPTIONS_TAG;
/** How many levels of a router that is mounted on itself are ranked together. */
const MAX_TURNS = 4;
/**
 * Routers that are mounted on one another multiply the matches at each level. Once a list of
 * matches is this long, each router may add its layers to the list only once more.
 */
const FREE_MATCHES = 256;
const rankedLate = new WeakMap<Match[], Set<Registry>>();

/** The hits of a mount's own table that may concern the request, in the order of declaration. */
export function lookUp(mount: Mount, method: string, isFailing: boolean): readonly LayerHit[] {
  const { path, table, registry } = mount;
  if (path === undefined || path.length > MAX_PATH_LENGTH) return [];
  if (registry.settings.matchedOnly && !isAdmitted(mount)) return [];
  const tag = tagOf(method);
  if (mount.rules.order === 'registration') {
    // Express also tests the routes of other methods. That makes a difference on HEAD, on OPTIONS,
    // on a URL with an escape, and in a registered router, where tools edit `route.methods`.
    const meetsAll =
      registry.settings.isRegistered ||
      mount.queryLengthBelow === undefined ||
      (tag & MEETS_OTHER_ROUTES) !== 0;
    return table.lookUp(path, meetsAll ? EVERY_TAG : tag | USE_TAG | CATCH_TAG, false);
  }
  const tags = isFailing ? CATCH_TAG : tag === OPTIONS_TAG ? EVERY_TAG & ~CATCH_TAG : tag | USE_TAG;
  const hits = table.lookUp(path, tags, !isFailing, true);
  return tag === RARE_TAG ? serving(method, hits) : hits;
}

function serving(method: string, hits: readonly LayerHit[]): LayerHit[] {
  return hits.filter(({ owner }) => owner.serves(method));
}

/** A router with `matchedOnly` admits a request only if it has a route for the path. */
function isAdmitted(mount: Mount): boolean {
  if (mount.isEntered && mount.current >= 0) return true;
  return routesAt(mount).some(({ layer }) => layer.route!.stack.length > 0);
}

/** Lists the matches that have yet to run in a mount and in those ranked below it, as they were declared. */
export function gather(
  mount: Mount,
  method: string,
  isFailing: boolean,
  matches: Match[] = [],
): Match[] {
  const { floor, pinned, last } = mount;
  const ran = last === undefined ? undefined : layersRun(mount);
  let hits = lookUp(mount, method, isFailing);
  if (pinned !== undefined) hits = startingWith(pinned.via!.hit, hits);
  for (const hit of hits) {
    const before = ran?.get(hit.owner);
    // A ranked router that has been entered may have more to run, unless it is closed.
    if (hit.index <= floor || (before && (!before.inner || before.inner.isClosed))) continue;
    append(matches, new Match(mount, hit, method), isFailing, before?.inner);
  }
  return matches;
}

/**
 * Like `gather`, for a request that has had no plan yet: lists the hits that the request has not
 * walked, in this mount and in the ranked mounts above it.
 */
export function gatherRest(mount: Mount, method: string, matches: Match[] = []): Match[] {
  const hits = mount.hits!;
  for (let i = mount.walked; i < hits.length; i++)
    append(matches, new Match(mount, hits[i]!, method), false);
  return mount === mount.root ? matches : gatherRest(mount.parent!, method, matches);
}

/** Adds a match to the list. If the match mounts a ranked router, that router's matches follow. */
function append(matches: Match[], match: Match, isFailing: boolean, entered?: Mount): void {
  match.position = matches.push(match) - 1;
  const inner = entered ? moved(entered, match) : rankedBelow(match);
  if (inner === undefined || (!entered && isOneTooMany(matches, inner.registry))) return;
  match.leadTo(inner);
  gather(inner, match.method, isFailing, matches);
  if (inner === match.mount.pinned && isReviewed(match))
    holdIfGarbled(inner, matches.slice(match.position));
}

function startingWith(first: LayerHit, hits: readonly LayerHit[]): LayerHit[] {
  return [first, ...hits.filter(({ index }) => index > first.index)];
}

/** The mount that a match leads to, if the match mounts a ranked router. */
export function rankedBelow(match: Match): Mount | undefined {
  const { mount, layer } = match;
  if (!layer.isRouter || !mount.rules.acrossMounts) return undefined;
  const registry = routerAt(layer);
  const rules = registry && rulesBelow(mount.rules, registry);
  return rules && !isTooDeep(mount, registry) ? match.below(registry, rules) : undefined;
}

function isOneTooMany(matches: Match[], registry: Registry): boolean {
  if (matches.length <= FREE_MATCHES) return false;
  const late = getOrInsert(rankedLate, matches, () => new Set());
  if (late.has(registry)) return true;
  late.add(registry);
  return false;
}

/**
 * Express 4 can join a rewritten URL to its prefix without a slash, as in `/api` + `users`. The
 * mounted router and those above it then match different paths. `check` cannot foresee that, so all
 * the matches become guards, which keeps them in the order of declaration.
 */
function holdIfGarbled({ parent, prefix }: Mount, matches: readonly Match[]): void {
  if (prefix !== '' && (parent!.path?.[prefix.length] ?? '/') !== '/')
    for (const match of matches) match.isGuard = true;
}

export function layersRun({ last }: Mount): Map<Layer, Match> {
  const ran = new Map<Layer, Match>();
  for (let match = last; match; match = match.previous) ran.set(match.layer, match);
  return ran;
}

/**
 * Updates the URL of a ranked router that the request has already been in. The layers that have run
 * there do not run again.
 */
function moved(inner: Mount, via: Match): Mount {
  const { url, path, origin, pinned } = via.mount;
  const prefix = inner === pinned ? inner.prefix : via.hit.prefixOf(path!);
  // Under another prefix the router is entered afresh, so that the mount's param callbacks see the new values.
  if (prefix !== inner.prefix) inner.isEntered = false;
  inner.prefix = prefix;
  inner.via = via;
  inner.locate(urlBelow(url, prefix, origin));
  inner.registry.catchUp(inner.table);
  return inner;
}

/** Bounds the descent through routers that are mounted on themselves or on one another. */
function isTooDeep(from: Mount, registry: Registry): boolean {
  let depth = 1;
  let turns = Number(from.registry === registry);
  for (let above = from; above !== from.root; depth++) {
    above = above.parent!;
    if (above.registry === registry) turns++;
  }
  return depth >= MAX_MOUNT_DEPTH || turns >= MAX_TURNS;
}

/** The rules for a router that is mounted on a router with `rules`. Undefined if the two are not ranked together. */
export function rulesBelow(rules: Rules, { settings }: Registry): Rules | undefined {
  if (!rules.acrossMounts || rules.order === 'registration') return undefined;
  if (settings.order === 'registration' && !rules.areImposed) return undefined;
  return settings.inferGuards && !rules.inferGuards ? { ...rules, inferGuards: true } : rules;
}
