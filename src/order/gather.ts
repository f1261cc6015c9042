import type { Layer, LayerHit } from '../registry/layer';
import { CATCH_TAG, EVERY_TAG, RARE_TAG, USE_TAG, tagOf } from '../registry/methods';
import { MAX_MOUNT_DEPTH, routerAt } from '../registry/mounts';
import type { Registry } from '../registry/registry';
import type { Rules } from '../registry/settings';
import { MAX_PATH_LENGTH, urlBelow } from './address';
import { Match, type Mount } from './match';
import { routesAt } from './routes-at';

const OPTIONS_TAG = tagOf('OPTIONS');
const MEETS_OTHER_ROUTES = tagOf('HEAD') | OPTIONS_TAG;
const MAX_TURNS = 4;
/** Routers that are mounted on one another branch at each level. Past so many mounts, each is ranked only once more. */
const FREE_MOUNTS = 256;

/** Lists the layers that match and have yet to run, as declared, through the routers that `root` ranks. */
export function gather(root: Mount, method: string, isFailing: boolean): Match[] {
  return new Gathering(method, isFailing).from(root);
}

class Gathering {
  private readonly matches: Match[] = [];
  private readonly tag: number;
  private mounts = 0;
  private lateRouters: Set<Registry> | undefined = undefined;

  constructor(
    private readonly method: string,
    private readonly isFailing: boolean,
  ) {
    this.tag = tagOf(method);
  }

  from(mount: Mount): Match[] {
    const { matches, method, tag } = this;
    const { floor, pinned, last, rules } = mount;
    const ran = last === undefined ? undefined : layersRun(last);
    let hits = this.lookUp(mount);
    if (pinned)
      hits = [pinned.via!.hit, ...hits.filter(({ index }) => index > pinned.via!.hit.index)];
    for (let i = 0; i < hits.length; i++) {
      const hit = hits[i]!;
      const before = ran?.get(hit.owner);
      if (hit.index <= floor || (before && (!before.inner || before.inner.isClosed))) continue;
      const match = new Match(mount, hit, method, tag, matches.length);
      matches.push(match);
      const inner = before ? moved(before.inner!, match) : rules.acrossMounts && this.below(match);
      if (!inner) continue;
      inner.root = mount.root;
      match.inner = inner;
      match.isPassive = true;
      this.from(inner);
    }
    return matches;
  }

  private lookUp(mount: Mount): readonly LayerHit[] {
    const { method, tag, isFailing } = this;
    const { path, table, registry } = mount;
    if (path === undefined || path.length > MAX_PATH_LENGTH) return [];
    if (registry.settings.matchedOnly && !isAdmitted(mount)) return [];
    const running = isFailing ? CATCH_TAG : tag | USE_TAG;
    if (mount.rules.order === 'specificity') {
      const tags = tag === OPTIONS_TAG && !isFailing ? EVERY_TAG & ~CATCH_TAG : running;
      const hits = table.lookUp(path, tags, !isFailing, true);
      return tag === RARE_TAG ? hits.filter(({ owner }) => owner.serves(method)) : hits;
    }
    // Express meets every layer. That can show on HEAD, OPTIONS, unusual URLs and param callbacks.
    const meetsAll = mount.queryLengthBelow === undefined || (tag & MEETS_OTHER_ROUTES) !== 0;
    const tags = registry.hasParamCallbacks ? running | USE_TAG | CATCH_TAG : running;
    return table.lookUp(path, meetsAll ? EVERY_TAG : tags, false);
  }

  /** The mount that a layer leads to, unless it is no router or stays one guard. */
  private below(match: Match): Mount | undefined {
    const registry = routerAt(match.layer);
    const rules = registry && rulesBelow(match.mount.rules, registry);
    if (!rules || isTooDeep(match.mount, registry)) return undefined;
    if (++this.mounts > FREE_MOUNTS) {
      if ((this.lateRouters ??= new Set()).has(registry)) return undefined;
      this.lateRouters.add(registry);
    }
    return match.below(registry, rules);
  }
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
