import parseUrl from 'parseurl';
import type { Params } from '../match/params';
import { isAtEnd, placeOf, plannedStop } from '../order/itinerary';
import { mergeParams } from '../order/params';
import { CONCLUDE } from '../order/place';
import { innerAhead } from '../order/plan';
import { isStillRoutine, routineStop } from '../order/routine';
import type { LayerHit } from '../registry/layer';
import { namedMethods, servingVerb } from '../registry/route';
import { runRoute } from './chain';
import { conclude, finish, leave } from './ending';
import { accepts, invoke, passOn } from './invoke';
import { luggageOf } from './luggage';
import { applyMount, undoMount } from './mount';
import { ParamCallbacks } from './param-callbacks';
import type { Pass } from './pass';
import { noteMatch, notePass, setScope } from './trail';
import { WARNINGS } from './warnings';
import { UNWATCHED } from './watch';

// The general way from one layer to the next: errors, plans, param callbacks and watchers.

/** Takes the first step in a router, after telling its own hook. */
export function start(pass: Pass): void {
  const { req, res, watch, outer, place } = pass;
  try {
    if (watch.hooks !== (outer?.watch ?? UNWATCHED).hooks && place?.state !== 'entered')
      watch.hooks.at(-1)!({ type: 'enter', req, res });
  } catch (thrown) {
    return advance(pass, thrown);
  }
  advance(pass, undefined);
}

/** The layer that was running has called `next`. */
export function resume(pass: Pass, signal: unknown): void {
  if (signal === undefined && pass.hit === undefined) return advance(pass, undefined);
  const { req, hit, mount, place } = pass;
  // Something may have kept the request out, such as a param callback. The rest of that router stays shut.
  const unentered = mount ? mount.inner : hit && place && innerAhead(place);
  if (unentered) unentered.state = 'closed';
  if (mount) undoMount(mount, req, pass.baseUrl, pass);
  pass.hit = pass.mount = undefined;
  setScope(req, pass);
  let error = signal === 'route' || signal === 'router' ? undefined : signal;
  try {
    if (hit?.owner.route !== undefined && !error) notePass(pass, req, pass.res);
  } catch (thrown) {
    error = thrown;
  }
  if (signal !== 'router') return advance(pass, error);
  if (pass.place) pass.place.state = 'closed';
  setImmediate(leave, pass, error ?? null);
}

function advance(pass: Pass, error: unknown): void {
  const { req } = pass;
  const hit = !error && isStillRoutine(pass, req.url, req.method) ? routineStop(pass) : undefined;
  if (hit === undefined) followPlan(pass, error);
  else if (hit === null) finishSoon(pass, isAtEnd(pass), error);
  else prepare(pass, hit, hit.paramsOf(pass.path!, false), undefined, true);
}

function followPlan(pass: Pass, error: unknown): void {
  const { req } = pass;
  const wasAtEnd = isAtEnd(pass);
  for (;;) {
    let hit;
    try {
      hit = plannedStop(pass, req.url, req.method, Boolean(error), WARNINGS);
    } catch (thrown) {
      return leave(pass, error || thrown);
    }
    if (hit === undefined) return finishSoon(pass, wasAtEnd, error);
    if (hit === CONCLUDE) {
      // Going on from a conclusion would drop the error.
      if (error) continue;
      return conclude(pass, pass.next);
    }

    const { route } = hit.owner;
    const isServed = hit.owner.serves(req.method);
    let params: Params;
    try {
      // Express decodes before it looks at the method or at an error.
      const decodes = isServed || pass.registry.settings.quirks.decodesEveryMatch;
      params = decodes ? hit.paramsOf(pass.path!) : {};
    } catch (thrown) {
      error ||= thrown;
      continue;
    }
    if (route !== undefined && error) continue;
    // On HEAD, Express enters any route that matches, and so runs its param callbacks.
    if (isServed || req.method === 'HEAD') return prepare(pass, hit, params, error, isServed);
    if (req.method === 'OPTIONS') luggageOf(pass.place!.root).offered.push(...namedMethods(route!));
  }
}

function prepare(
  pass: Pass,
  hit: LayerHit,
  params: Params,
  error: unknown,
  isServed: boolean,
): void {
  const { req } = pass;
  const { settings, hasParamCallbacks } = pass.registry;
  const { route } = hit.owner;
  req.params = settings.mergeParams ? mergeParams(params, pass.outerParams) : params;
  if (settings.quirks.parsesUrl) parseUrl(req);
  pass.hit = isServed ? hit : undefined;
  if (route !== undefined) {
    req.route = route;
    try {
      if (isServed) noteMatch(pass, hit.source, req, pass.res);
    } catch (thrown) {
      return resume(pass, thrown);
    }
  }
  if (hasParamCallbacks) runParamCallbacks(pass, hit, pass.path!, params, error);
  else run(pass, hit, pass.path!, error);
}

function runParamCallbacks(
  pass: Pass,
  hit: LayerHit,
  path: string,
  params: Params,
  error: unknown,
): void {
  const { paramCallbacks, settings } = pass.registry;
  const { pattern } = hit;
  const names = settings.quirks.paramsInPatternOrder
    ? (pattern.whole ?? pattern).names
    : Object.keys(params);
  const luggage = luggageOf(placeOf(pass));
  luggage.paramCallbacks ??= new ParamCallbacks(paramCallbacks, pass.req, pass.res);
  luggage.paramCallbacks.run(names, (signal) =>
    signal ? resume(pass, error || signal) : run(pass, hit, path, error),
  );
}

function run(pass: Pass, hit: LayerHit, path: string, error: unknown): void {
  const { req, res, next, place } = pass;
  const { monitor } = pass.watch;
  const { owner, match } = hit;
  const { route, handle } = owner;
  if (route !== undefined) {
    const caller = monitor?.callerOf(hit, match?.[0] ?? path, req);
    if (caller === undefined && handle === owner.declaredHandle)
      runRoute(route, servingVerb(route, req.method), req, res, next);
    else invoke(caller ?? handle, undefined, req, res, next);
    return;
  }
  if (match !== undefined && !hit.pattern.canMount(path, match)) return passOn(error, next);
  const inner = place && innerAhead(place);
  const prefix = inner === undefined ? hit.prefixOf(path) : inner.prefix;
  pass.mount = applyMount(
    req,
    pass.baseUrl,
    prefix,
    place === undefined ? '' : place.origin,
    inner,
  );
  if (!accepts(owner.arity, error)) return passOn(error, next);
  invoke(monitor?.callerOf(hit, prefix, req) ?? handle, error, req, res, next);
}

/** After its last layer Express returns to the parent on a later tick. */
function finishSoon(pass: Pass, wasAtEnd: boolean, error: unknown): void {
  if (wasAtEnd) setImmediate(finish, pass, error);
  else finish(pass, error);
}
