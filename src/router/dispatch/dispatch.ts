import parseUrl from 'parseurl';
import type { Params } from '../../pattern/match/params';
import { MAX_PATH_LENGTH, UNUSUAL } from '../order/address';
import { ANSWER, methodsOffered } from '../order/answers';
import { Mount, type Match } from '../order/match';
import { mergeParams } from '../order/params';
import { Plan } from '../order/plan';
import { WARNINGS } from '../overtaking/warnings';
import type { Registry } from '../registry/registry';
import { answerOptions, refuseMethod } from './answers';
import { Frame, stateOf } from './frame';
import { httpError, type Next, type Request, type Response } from './http';
import { accepts, invoke } from './invoke';
import { ParamCallbacks } from './param-callbacks';
import { runRoute } from './route';
import { noteMatch, notePass } from './route-pattern';

// The one loop that runs every request: `dispatch`, and then `advance`, `run` and `resume` in turn.

/** Takes a request into a router. */
export function dispatch(registry: Registry, req: Request, res: Response, done: Next): void {
  let frame: Frame;
  try {
    frame = frameFor(registry, req, res);
  } catch (thrown) {
    return done(thrown);
  }
  const { hooks, outer, mount } = frame;
  const isFirstEntry = !mount.isEntered;
  frame.enter(done);
  try {
    if (hooks.length > 0 && hooks !== outer?.hooks && isFirstEntry)
      hooks.at(-1)!({ type: 'enter', req, res });
  } catch (thrown) {
    return advance(frame, thrown);
  }
  advance(frame, undefined);
}

/** A router goes by the plan above if that ranks it. Throws if its `stack` holds what is no layer. */
function frameFor(registry: Registry, req: Request, res: Response): Frame {
  const state = stateOf(req);
  const outer = state.frame;
  const via = outer?.running;
  const ranked = via?.inner;
  if (ranked?.registry === registry) {
    const frame = (ranked.frame ??= new Frame(
      ranked,
      outer!.plan,
      state,
      req,
      res,
      resume,
    )) as Frame;
    frame.plan = outer!.plan;
    return frame;
  }
  const { url, method } = req;
  const queryLength = url === outer?.givenUrl ? outer?.mount.queryLengthBelow : undefined;
  const mount = new Mount(registry, registry.settings, url, via, queryLength);
  return new Frame(mount, new Plan(mount, method, WARNINGS), state, req, res, resume);
}

/** Finds the next layer and runs it, or leaves. */
function advance(frame: Frame, error: unknown): void {
  const { req, mount } = frame;
  const wasLast = mount.current === mount.table.lastIndex;
  for (;;) {
    let match: Match | undefined;
    try {
      match = frame.plan.next(mount, req.url, req.method, Boolean(error));
    } catch (thrown) {
      return leave(frame, error || thrown);
    }
    // After its last layer Express returns to the parent on a later tick.
    if (match === undefined)
      return wasLast ? void setImmediate(finish, frame, error) : finish(frame, error);
    if (match.position === ANSWER) {
      if (frame.hasOfferedMethods) return answerOptions(frame, frame.plan.remaining, frame.next);
      if (refuseMethod(frame)) return;
      continue;
    }

    const { route } = match.layer;
    const isServed = route === undefined || !match.isPassive;
    let params: Params;
    try {
      // Express decodes before it looks at the method or at an error.
      const decodes = isServed || mount.registry.settings.quirks.decodesEveryMatch;
      params = decodes ? match.hit.paramsOf(mount.path!, mount.queryLength === UNUSUAL) : {};
    } catch (thrown) {
      error ||= thrown;
      continue;
    }
    if (route !== undefined && error) continue;
    // On HEAD, Express enters any route that matches, and so runs its param callbacks.
    if (isServed || req.method === 'HEAD') return prepare(frame, match, params, error);
    if (req.method !== 'OPTIONS') continue;
    const methods = methodsOffered(match);
    (frame.plan.offered ??= []).push(...methods);
    frame.hasOfferedMethods ||= methods.length > 0;
  }
}

/** Sets the request up for a layer, and runs the param callbacks. */
function prepare(frame: Frame, match: Match, params: Params, error: unknown): void {
  const { req, res } = frame;
  const { path, registry } = frame.mount;
  const { settings } = registry;
  const { route } = match.layer;
  req.params = settings.mergeParams ? mergeParams(params, frame.outerParams) : params;
  if (settings.quirks.parsesUrl) parseUrl(req);
  frame.running = match;
  if (route !== undefined) {
    req.route = route;
    try {
      if (!match.isPassive) noteMatch(frame, match);
    } catch (thrown) {
      return frame.next(thrown);
    }
  }
  if (!registry.hasParamCallbacks) return run(frame, match, path!, error);
  frame.paramCallbacks ??= new ParamCallbacks(registry, req, res);
  frame.paramCallbacks.run(match.hit, params, afterCallbacks(frame, match, path!, error));
}

function afterCallbacks(frame: Frame, match: Match, path: string, error: unknown): Next {
  return (signal) => (signal ? frame.next(error || signal) : run(frame, match, path, error));
}

function run(frame: Frame, { hit, layer, inner }: Match, path: string, error: unknown): void {
  const { req, res, next, monitor } = frame;
  const { route, handle } = layer;
  if (route !== undefined) {
    const caller = monitor?.callerOf(hit, hit.match?.[0] ?? path, req);
    if (caller === undefined && handle === layer.declaredHandle) runRoute(route, req, res, next);
    else invoke(caller ?? handle, undefined, req, res, next);
    return;
  }
  if (hit.match !== undefined && !hit.pattern.canMount(path, hit.match)) return next(error);
  const prefix = inner === undefined ? hit.prefixOf(path) : inner.prefix;
  if (prefix.length > 0) frame.stripPrefix(prefix);
  const isAccepted = accepts(layer.arity, error);
  // In a registered router the caller is Express's own layer, which checks the arity itself.
  const asksMonitor = isAccepted || frame.mount.registry.settings.isRegistered;
  const caller = asksMonitor ? monitor?.callerOf(hit, prefix, req) : undefined;
  if (isAccepted || caller !== undefined) invoke(caller ?? handle, error, req, res, next);
  else next(error);
}

/** A router's `next`. Invariant: a router that has run out of layers runs none for a second call. */
function resume(frame: Frame, signal: unknown): void {
  const { running } = frame;
  if (running?.inner !== undefined) close(frame.plan, running.inner);
  frame.endLayer();
  let error = signal === 'route' || signal === 'router' ? undefined : signal;
  try {
    if (running?.layer.route !== undefined && !running.isPassive && !error) notePass(frame);
  } catch (thrown) {
    error = thrown;
  }
  if (signal === 'router') setImmediate(leave, frame, error ?? null);
  else if (frame.hasLeft) setImmediate(leave, frame, error);
  else advance(frame, error);
}

/** The request was kept out of a ranked router, or taken out before its end. As in Express, it does not go back. */
function close(plan: Plan, inner: Mount): void {
  const own = plan.close(inner);
  for (
    let at = inner.frame as Frame | undefined;
    at;
    at = at.running?.inner?.frame as Frame | undefined
  )
    at.plan = own;
}

/** No layer is left, or none for now. */
function finish(frame: Frame, error: unknown): void {
  const { mount, plan, outer } = frame;
  if (mount.path !== undefined && mount.path.length > MAX_PATH_LENGTH)
    error ||= httpError(new URIError(`Path is longer than ${MAX_PATH_LENGTH} characters`), 414);
  if (!error && mount === plan.root && refuseMethod(frame)) return;
  frame.hasLeft = true;
  // So that the router above does not close this one.
  if (outer?.running?.inner === mount) outer.running = undefined;
  leave(frame, error);
}

/** A ranked router that has run out of layers leaves OPTIONS to its turn in the plan. */
function leave(frame: Frame, error: unknown): void {
  const { mount, plan, hasLeft, hasOfferedMethods } = frame;
  const answers = mount === plan.root ? plan.offered?.length : hasOfferedMethods && !hasLeft;
  if (answers && !error) answerOptions(frame, [], (thrown) => frame.leave(thrown));
  else frame.leave(error);
}
