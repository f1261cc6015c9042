import parseUrl from 'parseurl';
import type { Params } from '../../pattern/match/params';
import { MAX_PATH_LENGTH, UNUSUAL } from '../order/address';
import { ANSWER } from '../order/answers';
import { Mount } from '../order/match';
import { beginOrder, nextHit } from '../order/next';
import { mergeParams } from '../order/params';
import { WARNINGS } from '../overtaking/warnings';
import type { LayerHit } from '../registry/layer';
import type { Registry } from '../registry/registry';
import { answerInTurn, answerOptions, offerMethods, refuseMethod } from './answers';
import { Frame, stateOf } from './frame';
import { httpError, type Next, type Request, type Response } from './http';
import { accepts, invoke, onShortStack } from './invoke';
import { ParamCallbacks } from './param-callbacks';
import { runRoute } from './route';
import { noteEntry, noteMatch, notePass } from './route-pattern';

// The one loop that runs every request. `dispatch` enters a router, `advance` finds a layer and runs
// it, and the layer's call of `next` comes back to `advance` through `resume`.

/** Takes a request into a router. */
export function dispatch(registry: Registry, req: Request, res: Response, done: Next): void {
  let frame: Frame;
  try {
    frame = frameFor(registry, req, res);
  } catch (thrown) {
    return done(thrown);
  }
  const isFirstEntry = !frame.mount.isEntered;
  frame.enter(done);
  try {
    if (frame.hooks.length > 0 && isFirstEntry) noteEntry(frame);
  } catch (thrown) {
    return advance(frame, thrown);
  }
  advance(frame, undefined);
}

/**
 * A ranked router reuses the mount that the router above made for it. Throws if an item of the
 * router's `stack` is not a layer.
 */
function frameFor(registry: Registry, req: Request, res: Response): Frame {
  const state = stateOf(req);
  const outer = state.frame;
  const via = outer?.running;
  let mount = via?.inner;
  if (mount?.registry !== registry) {
    const { url } = req;
    const queryLength = url === outer?.givenUrl ? outer?.mount.queryLengthBelow : undefined;
    mount = new Mount(registry, registry.settings, url, via, queryLength);
    beginOrder(mount, req.method);
  }
  return (mount.frame ??= new Frame(mount, state, req, res, nextOf)) as Frame;
}

// V8 puts a closure that is assigned straight to a field in the old generation, where it would keep
// the request alive until a major collection. Returning the closure from a function avoids that.
function nextOf(frame: Frame): Next {
  return (signal) => onShortStack(resume, frame, signal);
}

/** Finds the next layer and runs it, or leaves the router. */
function advance(frame: Frame, error: unknown): void {
  const { req, mount } = frame;
  const previous = mount.current;
  if (mount.registry.settings.isRegistered)
    mount.registry.checkParsedUrl(req, mount.url, mount.path);
  // Only a layer can change the URL, so the loop reads `req.url` once. Otherwise a rewritten URL
  // such as `?a=1`, which never equals `mount.url`, would restart the plan on every round.
  for (let { url } = req; ; url = mount.url) {
    let hit: LayerHit | undefined;
    try {
      hit = nextHit(mount, url, req.method, Boolean(error), WARNINGS);
    } catch (thrown) {
      return leave(frame, error || thrown);
    }
    if (hit === undefined) {
      // After the last layer of its stack, Express returns to the router above on a later tick.
      if (previous === mount.table.lastIndex) return void setImmediate(finish, frame, error);
      return finish(frame, error);
    }
    if (mount.match?.position === ANSWER) {
      if (answerInTurn(frame)) return;
      continue;
    }

    const isRoute = hit.owner.route !== undefined;
    const isServed = !isRoute || hit.owner.serves(req.method);
    let params: Params;
    try {
      // Express decodes the params before it looks at the method or at an error.
      const decodes = isServed || mount.registry.settings.quirks.decodesEveryMatch;
      params = decodes ? hit.paramsOf(mount.path!, mount.queryLength === UNUSUAL) : {};
    } catch (thrown) {
      error ||= thrown;
      continue;
    }
    if (isRoute && error) continue;
    // On HEAD, Express enters any route that matches, and so runs its param callbacks.
    if (!isServed && req.method !== 'HEAD') {
      if (req.method === 'OPTIONS') offerMethods(frame);
      continue;
    }

    const { registry } = mount;
    const { settings } = registry;
    frame.hit = hit;
    req.params = settings.mergeParams ? mergeParams(params, frame.outerParams) : params;
    if (settings.quirks.parsesUrl) parseUrl(req);
    try {
      if (isRoute) noteMatch(frame);
    } catch (thrown) {
      return frame.next(thrown);
    }
    if (registry.hasParamCallbacks) return runAfterCallbacks(frame, hit, params, error);
    if (isRoute) return runRouteLayer(frame, hit, mount.path!);
    return runUseLayer(frame, hit, mount.path!, mount.match?.inner, error);
  }
}

function runAfterCallbacks(frame: Frame, hit: LayerHit, params: Params, error: unknown): void {
  const { registry, path, match } = frame.mount;
  frame.paramCallbacks ??= new ParamCallbacks(registry, frame.req, frame.res);
  frame.paramCallbacks.run(hit, params, (signal) => {
    if (signal) frame.next(error || signal);
    else if (hit.owner.route) runRouteLayer(frame, hit, path!);
    else runUseLayer(frame, hit, path!, match?.inner, error);
  });
}

function runRouteLayer({ req, res, next, monitor }: Frame, hit: LayerHit, path: string): void {
  const { route, handle, declaredHandle } = hit.owner;
  const caller = monitor?.callerOf(hit, hit.match?.[0] ?? path, req);
  if (caller === undefined && handle === declaredHandle) runRoute(route!, req, res, next);
  else invoke(caller ?? handle, undefined, req, res, next);
}

/** `inner` is set if the layer mounts a ranked router, and is that router's mount. */
function runUseLayer(
  frame: Frame,
  hit: LayerHit,
  path: string,
  inner: Mount | undefined,
  error: unknown,
): void {
  const { req, res, next, monitor } = frame;
  const { handle, arity } = hit.owner;
  if (hit.match !== undefined && !hit.pattern.canMount(path, hit.match)) return next(error);
  const prefix = inner === undefined ? hit.prefixOf(path) : inner.prefix;
  if (prefix.length > 0) frame.stripPrefix(prefix, inner);
  const isAccepted = accepts(arity, error);
  // In a registered router the caller is Express's own layer, which checks the arity itself.
  const asksMonitor = isAccepted || frame.mount.registry.settings.isRegistered;
  const caller = asksMonitor ? monitor?.callerOf(hit, prefix, req) : undefined;
  if (isAccepted || caller !== undefined) invoke(caller ?? handle, error, req, res, next);
  else next(error);
}

/** A router's `next`. Once the router has run out of layers, a second call runs none. */
function resume(frame: Frame, signal: unknown): void {
  const match = frame.hit === undefined ? undefined : frame.mount.match;
  frame.endLayer();
  let error = signal === 'route' || signal === 'router' ? undefined : signal;
  try {
    if (match?.inner !== undefined) close(match.inner);
    else if (match !== undefined && !error) notePass(frame, match);
  } catch (thrown) {
    error = thrown;
  }
  if (signal === 'router') setImmediate(leave, frame, error ?? null);
  else if (frame.hasLeft) setImmediate(leave, frame, error);
  else advance(frame, error);
}

/**
 * Drops the rest of a ranked router that the request was kept out of, or left early, as by
 * `next('router')`. As in Express, the request does not return to that router.
 */
function close(inner: Mount): void {
  inner.close();
  for (let at: Mount | undefined = inner; at; at = (at.frame as Frame | undefined)?.running?.inner)
    at.root = inner;
}

/** The router has no layer left. A ranked router may have more later, and is then entered again. */
function finish(frame: Frame, error: unknown): void {
  const { mount, outer } = frame;
  if (mount.path !== undefined && mount.path.length > MAX_PATH_LENGTH)
    error ||= httpError(new URIError(`Path is longer than ${MAX_PATH_LENGTH} characters`), 414);
  if (!error && mount === mount.root && refuseMethod(frame)) return;
  frame.hasLeft = true;
  // Mark the mounting layer as finished. Otherwise `resume` in the router above would close this
  // router, as if the request had left it early.
  if (outer?.mount.match?.inner === mount) outer.hit = undefined;
  leave(frame, error);
}

/**
 * Leaves the router, or answers OPTIONS if that is due. A ranked router that has run out of layers
 * does not answer here, but at its turn in the plan.
 */
function leave(frame: Frame, error: unknown): void {
  const { mount, hasLeft, hasOfferedMethods } = frame;
  const answers =
    mount === mount.root ? mount.plan?.offered?.length : hasOfferedMethods && !hasLeft;
  if (answers && !error) answerOptions(frame, [], (thrown) => frame.leave(thrown));
  else frame.leave(error);
}
