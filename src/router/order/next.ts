import type { LayerHit } from '../registry/layer';
import { declarations } from '../registry/registry';
import { urlAbove, urlBelow } from './address';
import { gather, gatherRest, layersRun, lookUp, rankedBelow } from './gather';
import { Match, STALE, type Mount, type OrderListener } from './match';
import { RunningPlan } from './plan';

// Which layer a request meets next. A request "walks" the hits of each router's table: it takes
// them in the order of declaration. Most requests end that way. A plan is made only when that order
// may be wrong.

/** Starts the order of a router that is not ranked with the one above it. */
export function beginOrder(root: Mount, method: string): void {
  root.method = method;
  // An answer to OPTIONS depends on routes that come later, so such a request needs a plan at once.
  if (method === 'OPTIONS') root.declarationCount = STALE;
}

/**
 * The next layer of `mount` to run. If the plan's next layer is in a router below, this is the
 * layer that mounts that router. Undefined if the request is to leave the mount.
 */
export function nextHit(
  mount: Mount,
  url: string,
  method: string,
  isFailing: boolean,
  listener: OrderListener,
): LayerHit | undefined {
  const { root } = mount;
  if (
    url !== mount.url ||
    method !== root.method ||
    isFailing !== root.isFailing ||
    declarations.count !== root.declarationCount
  )
    replan(mount, url, method, isFailing, listener);
  if (root.plan !== undefined) return root.plan.next(mount);

  const hits = (mount.hits ??= lookUp(mount, method, false));
  if (mount.walked === hits.length) return undefined;
  const hit = hits[mount.walked]!;
  const { route, isRouter } = hit.owner;
  if (route !== undefined && mayBeOvertaken(mount, hit)) return planRest(mount, listener);
  if (isRouter && mount.rules.acrossMounts) return walkIntoRouter(mount, hit, listener);
  return walk(mount, hit, undefined);
}

function walk(mount: Mount, hit: LayerHit, match: Match | undefined): LayerHit {
  mount.walked++;
  mount.current = hit.index;
  mount.match = match;
  return hit;
}

/** A route keeps its place if it is a guard, or if no hit comes after it here or in a ranked router above. */
function mayBeOvertaken(mount: Mount, { owner }: LayerHit): boolean {
  const { root } = mount;
  let hitsAfter = mount.hits!.length - mount.walked - 1;
  for (let at = mount; at !== root;) {
    at = at.parent!;
    hitsAfter += at.hits!.length - at.walked;
  }
  return hitsAfter > 0 && root.rules.order === 'specificity' && !owner.isGuard(root.method);
}

function walkIntoRouter(
  mount: Mount,
  hit: LayerHit,
  listener: OrderListener,
): LayerHit | undefined {
  const match = new Match(mount, hit, mount.root.method);
  const inner = rankedBelow(match);
  if (inner === undefined) return walk(mount, hit, match);
  // A ranked router's 405 has to wait for the routes that come after the router.
  if (inner.registry.settings.methodNotAllowed !== false) return planRest(mount, listener);
  match.leadTo(inner);
  mount.noteRun(match);
  return walk(mount, hit, match);
}

/** Ends the walk: plans the hits that it has not reached, and takes the first step of that plan. */
function planRest(mount: Mount, listener: OrderListener): LayerHit | undefined {
  const { root } = mount;
  root.plan = new RunningPlan(root);
  root.plan.arrange(gatherRest(mount, root.method), listener);
  return root.plan.next(mount);
}

/**
 * Makes a new plan from the layers that have not run. After a new path, a new method, an error or a
 * recovery, the plan holds only the layers declared after the layer that caused the change, in this
 * router and in each router above.
 */
function replan(
  mount: Mount,
  url: string,
  method: string,
  isFailing: boolean,
  listener: OrderListener,
): void {
  const { root, path } = mount;
  recall(root, root.method);
  const table = root.registry.catchUp(root.table);
  // Express goes on from the same place in an edited stack, even if that runs a layer again.
  if (table !== root.table) [root.table, root.last] = [table, undefined];
  mount.locate(url);
  const isRewritten = path !== mount.path || method !== root.method;
  const isDiverted = isRewritten || isFailing || root.isFailing;
  if (isDiverted || root.rules.order === 'registration') mount.floor = mount.current;

  for (let inner = mount; inner !== root; inner = inner.parent!) {
    const outer = inner.parent!;
    const { settings } = outer.registry;
    if (inner.url !== urlBelow(outer.url, inner.prefix, outer.origin))
      outer.locate(urlAbove(outer.url, inner.prefix, outer.origin, inner.url, settings));
    if (!isDiverted) continue;
    outer.floor = inner.via!.hit.index - 1;
    outer.pinned = inner;
  }
  if (isRewritten && mount.last) listener.rewritten(mount.last, root, method);

  root.method = method;
  root.isFailing = isFailing;
  root.declarationCount = declarations.count;
  (root.plan ??= new RunningPlan(root)).arrange(gather(root, method, isFailing), listener);
}

/**
 * A walk does not record which layers ran, but a new plan must know. This adds the walked hits to
 * the chain at `mount.last`, ahead of the matches that have run since.
 */
function recall(mount: Mount, method: string): void {
  if (mount.walked === 0) return;
  const noted = layersRun(mount);
  const walked = mount
    .hits!.slice(0, mount.walked)
    .map((hit) => noted.get(hit.owner) ?? new Match(mount, hit, method));
  mount.walked = 0;
  mount.last = undefined;
  for (const match of new Set([...walked, ...[...noted.values()].reverse()])) {
    if (match.inner) recall(match.inner, method);
    if (match.inner || !match.isPassive) mount.noteRun(match);
  }
}
