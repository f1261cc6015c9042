import { noParams } from '../match/params';
import { UNUSUAL, pathOf, queryLengthOf } from '../order/address';
import { NEVER, ranks } from '../order/itinerary';
import type { Place } from '../order/place';
import { isRoutineRequest, isRoutineRouter, isStillRoutine, routineStop } from '../order/routine';
import type { LayerHit } from '../registry/layer';
import { USE_TAG, tagOf, verbOfTag } from '../registry/methods';
import { declarations, type Registry } from '../registry/registry';
import { runRoute } from './chain';
import type { Next, Request, Response } from './http';
import { invoke, passOn } from './invoke';
import { pauseOf } from './luggage';
import { applyMount } from './mount';
import type { Pass } from './pass';
import { resume, start } from './resume';
import { noteMatch, scopeOf, setScope } from './trail';
import { UNWATCHED, watchIn } from './watch';

// The way into a router, and through the routine stops of a plain one that nothing watches.
// `resume.ts` can take any step. This file takes the usual three: middleware, a mount and a route.
// V8 cannot tell that a field holds a boolean, so `=== true` spares it the test for every falsy value.

const NONE: readonly LayerHit[] = [];

/** Takes a request into a router. */
export function enter(registry: Registry, req: Request, res: Response, done: Next): void {
  const outer = scopeOf(req) as Pass | undefined;
  const { url, method } = req;
  const tag = tagOf(method);
  const queryLength = outer === undefined ? queryLengthOf(url) : queryLengthBelow(outer, url);
  const isRoutine = isRoutineRequest(url, queryLength, tag);
  let pass: Pass;
  try {
    pass = open(registry, req, res, done, outer, tag, isRoutine ? queryLength : UNUSUAL);
  } catch (thrown) {
    return passOn(thrown, done);
  }
  if (pass.path !== undefined && registry.isPlain === true && pass.watch === UNWATCHED) step(pass);
  else start(pass);
}

/** Taking a prefix off a usual URL leaves a usual one, which then needs no test. */
function queryLengthBelow({ mount, place, url, path }: Pass, urlBelow: string): number {
  if (mount === undefined || place !== undefined) return queryLengthOf(urlBelow);
  return urlBelow === mount.givenUrl ? url.length - path!.length : UNUSUAL;
}

/** Throws before it has changed the request, if the router's `stack` holds what is no layer. */
function open(
  registry: Registry,
  req: Request,
  res: Response,
  done: Next,
  outer: Pass | undefined,
  tag: number,
  queryLength: number,
): Pass {
  const { url, method } = req;
  let ranker: Pass | undefined;
  let place: Place | undefined;
  if (outer !== undefined && outer.mount !== undefined) {
    if (outer.place !== undefined) place = takePlace(outer, registry);
    else if (ranks(outer, outer.hit!, registry)) ranker = outer;
  }
  const table = place === undefined ? registry.table : place.table;
  const isRoutine =
    place === undefined && queryLength !== UNUSUAL && isRoutineRouter(registry, ranker);
  const path = isRoutine ? pathOf(url, queryLength) : undefined;
  const hits = isRoutine ? table.lookUp(path!, tag | USE_TAG, registry.isRanked, true) : NONE;
  const outerWatch = outer === undefined ? UNWATCHED : outer.watch;
  const isPlain = registry.isPlain === true;
  const baseUrl = req.baseUrl || '';
  const pass: Pass = {
    registry,
    table,
    ranker,
    url,
    path,
    hits,
    cursor: 0,
    method,
    tag,
    declarations: isRoutine ? declarations.count : NEVER,
    place,
    outer,
    baseUrl,
    outerParams: req.params,
    mountedAt: outer?.hit,
    watch: isPlain ? outerWatch : watchIn(registry.settings, outerWatch),
    matched: undefined,
    req,
    res,
    done,
    next: done,
    outerBaseUrl: req.baseUrl,
    outerNext: req.next,
    hit: undefined,
    mount: undefined,
  };
  req.next = pass.next = isPlain && outerWatch === UNWATCHED ? quickNext(pass) : fullNext(pass);
  req.baseUrl = place === undefined ? baseUrl : (pauseOf(place)?.baseUrl ?? baseUrl);
  req.originalUrl ||= url;
  setScope(req, pass);
  return pass;
}

/** For a router that the running mount has called, if the plan above covers it. */
function takePlace({ mount, req }: Pass, registry: Registry): Place | undefined {
  const place = mount!.inner;
  if (place?.registry !== registry) return undefined;
  mount!.inner = undefined;
  // Its mount's params are those of the first stay, with what the callbacks added to them.
  const paused = pauseOf(place);
  if (paused) req.params = paused.outerParams;
  return place;
}

// Apart from `open`: V8 puts a function that is assigned to a field in old space, with all that it holds.
function fullNext(pass: Pass): Next {
  return (signal) => resume(pass, signal);
}

function quickNext(pass: Pass): Next {
  return (signal) => {
    const { url, method } = pass.req;
    if (signal === undefined && pass.hit === undefined && isStillRoutine(pass, url, method))
      step(pass);
    else resume(pass, signal);
  };
}

/** Called through a list, neither is inlined, and V8 has room in each to inline what that calls. */
const TAKERS = [takeMount, takeRoute] as const;

function step(pass: Pass): void {
  const hit = routineStop(pass);
  if (hit === undefined || hit === null) return resume(pass, undefined);
  const { owner } = hit;
  if (hit.takesEverything !== true || owner.declaredRouter !== undefined)
    return TAKERS[owner.route === undefined ? 0 : 1](pass, hit);
  const { req } = pass;
  req.params = noParams();
  invoke(owner.handle, undefined, req, pass.res, pass.next);
}

function takeRoute(pass: Pass, hit: LayerHit): void {
  const { req, res, next } = pass;
  const { route, handle, declaredHandle } = hit.owner;
  req.params = hit.paramsOf(pass.path!, false);
  req.route = route;
  pass.hit = hit;
  noteMatch(pass, hit.source, req, res);
  if (handle === declaredHandle) runRoute(route!, verbOfTag(pass.tag), req, res, next);
  else invoke(handle, undefined, req, res, next);
}

function takeMount(pass: Pass, hit: LayerHit): void {
  const { req, res, next, url } = pass;
  const path = pass.path!;
  const { handle, declaredRouter: inner } = hit.owner;
  req.params = hit.paramsOf(path, false);
  pass.hit = hit;
  pass.mount = applyMount(req, pass.baseUrl, hit.prefixOf(path), '', undefined);
  if (inner === undefined || inner.isPlain !== true || !hit.owner.isUntouched)
    return invoke(handle, undefined, req, res, next);
  // Nothing can tell that the router's function is not called, and it would only find all this out again.
  try {
    const below = open(inner, req, res, next, pass, pass.tag, url.length - path.length);
    passOn(below, below.path === undefined ? start : step);
  } catch (thrown) {
    next(thrown);
  }
}
