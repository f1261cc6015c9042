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
const MAX_TURNS = 4;
/** Routers that are mounted on one another branch at each level. In a longer list, each is ranked only once more. */
const FREE_MATCHES = 256;
const rankedLate = new WeakMap<Match[], Set<Registry>>();

/** Lists the layers that match and have yet to run, as declared, through the routers that are ranked with `mount`. */
export function gather(
  mount: Mount,
  method: string,
  isFailing: boolean,
  matches: Match[] = [],
): Match[] {
  const { floor, pinned, last, rules } = mount;
  const tag = tagOf(method);
  const ran = last === undefined ? undefined : layersRun(last);
  let hits = lookUp(mount, method, tag, isFailing);
  if (pinned !== undefined) hits = from(pinned.via!.hit, hits);
  for (let i = 0; i < hits.length; i++) {
    const hit = hits[i]!;
    const before = ran?.get(hit.owner);
    if (hit.index <= floor || (before && (!before.inner || before.inner.isClosed))) continue;
    const match = new Match(mount, hit, method, tag, matches.length);
    matches.push(match);
    if (before) match.inner = moved(before.inner!, match);
    else if (rules.acrossMounts && hit.owner.isRouter) match.inner = rankedBelow(match, matches);
    if (match.inner === undefined) continue;
    match.inner.root = mount.root;
    match.isPassive = true;
    gather(match.inner, method, isFailing, matches);
    if (match.inner === pinned && isReviewed(match))
      holdIfGarbled(pinned, matches.slice(match.position));
  }
  return matches;
}

function lookUp(
  mount: Mount,
  method: string,
  tag: number,
  isFailing: boolean,
): readonly LayerHit[] {
  const { path, table, registry } = mount;
  if (path === undefined || path.length > MAX_PATH_LENGTH) return [];
  if (registry.settings.matchedOnly && !isAdmitted(mount)) return [];
  if (mount.rules.order === 'registration') {
    // Express meets every layer. For routes that can show on HEAD, OPTIONS and unusual URLs.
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

function from(first: LayerHit, hits: readonly LayerHit[]): LayerHit[] {
  return [first, ...hits.filter(({ index }) => index > first.index)];
}

/** The mount that a router's layer leads to, unless the router stays one guard. */
function rankedBelow(match: Match, matches: Match[]): Mount | undefined {
  const registry = routerAt(match.layer);
  const rules = registry && rulesBelow(match.mount.rules, registry);
  if (!rules || isTooDeep(match.mount, registry)) return undefined;
  if (matches.length > FREE_MATCHES) {
    const late = rankedLate.get(matches) ?? new Set();
    if (late.has(registry)) return undefined;
    rankedLate.set(matches, late.add(registry));
  }
  return match.below(registry, rules);
}

/** Express 4 can join a rewritten URL to its prefix without a slash. The router and those above then match different paths, which `check` cannot foresee. */
function holdIfGarbled({ parent, prefix }: Mount, matches: readonly Match[]): void {
  if (prefix !== '' && (parent!.path?.[prefix.length] ?? '/') !== '/')
    for (const match of matches) match.isGuard = true;
}

function layersRun(last: Match): Map<Layer, Match> {
  const ran = new Map<Layer, Match>();
  for (let match: Match | undefined = last; match; match = match.previous)
    ran.set(match.layer, match);
  return ran;
}

function isAdmitted(mount: Mount): boolean {
  if (mount.isEntered && mount.current >= 0) return true;
  return routesAt(mount).some(({ layer }) => layer.route!.stack.length > 0);
}

/** Keeps what has run in a router that the request has been in, and gives it the newest URL. */
function moved(inner: Mount, via: Match): Mount {
  const { url, path, origin, pinned } = via.mount;
  const prefix = inner === pinned ? inner.prefix : via.hit.prefixOf(path!);
  // Under another prefix, the mount's param callbacks have something new to check.
  if (prefix !== inner.prefix) inner.isEntered = false;
  inner.prefix = prefix;
  inner.via = via;
  inner.locate(urlBelow(url, prefix, origin));
  inner.registry.catchUp(inner.table);
  return inner;
}

function isTooDeep(from: Mount, registry: Registry): boolean {
  let depth = 1;
  let turns = Number(from.registry === registry);
  for (let above = from; above !== from.root; depth++) {
    above = above.parent!;
    if (above.registry === registry) turns++;
  }
  return depth >= MAX_MOUNT_DEPTH || turns >= MAX_TURNS;
}

/** The rules for a mounted router, if one with `rules` ranks its layers. */
export function rulesBelow(rules: Rules, { settings }: Registry): Rules | undefined {
  if (!rules.acrossMounts || rules.order === 'registration') return undefined;
  if (settings.order === 'registration' && !rules.areImposed) return undefined;
  return settings.inferGuards && !rules.inferGuards ? { ...rules, inferGuards: true } : rules;
}
