import parseUrl from 'parseurl';
import { noParams, type Params } from '../match/params';
import { MAX_PATH_LENGTH, UNUSUAL, queryLengthOf } from '../order/address';
import { Itinerary } from '../order/itinerary';
import { mergeParams } from '../order/params';
import { CONCLUDE } from '../order/place';
import { innerAhead } from '../order/plan';
import type { LayerHit } from '../registry/layer';
import type { RouteHook } from '../registry/observers';
import type { Registry } from '../registry/registry';
import { namedMethods } from '../registry/route';
import type { PatternSource } from '../syntax/read';
import { answerMethodNotAllowed, answerOptions, methodNotAllowedError } from './answers';
import { runRoute } from './chain';
import { httpError, type Next, type Request, type Response } from './http';
import { accepts, invoke, passOn } from './invoke';
import { luggageOf, methodsToRefuseWith, methodsToOffer, pauseOf } from './luggage';
import { Mount } from './mount';
import { ParamCallbacks } from './param-callbacks';
import { noteMatch, notePass, scopeOf, setScope, type Scope } from './trail';
import { WARNINGS } from './warnings';
import { UNWATCHED, watchIn, type Watch } from './watch';

/** Takes a request into a router. */
export function enter(registry: Registry, req: Request, res: Response, done: Next): void {
  const outer = scopeOf(req) as Pass | undefined;
  const { url, method } = req;
  let itinerary: Itinerary;
  try {
    itinerary =
      outer?.itineraryBelow(registry, url, method) ??
      new Itinerary(registry, url, queryLengthOf(url), method, undefined, undefined);
  } catch (thrown) {
    return passOn(thrown, done);
  }
  new Pass(outer, itinerary, req, res, done).start();
}

/** One stay of one request in one router. Its itinerary says what is next, and this runs it. */
class Pass implements Scope {
  // Each field costs each request about a nanosecond in each router, so what is rare is kept elsewhere.
  private readonly next = nextOf(this);
  readonly mountedAt: LayerHit | undefined;
  private readonly watch: Watch;
  matched: PatternSource | undefined = undefined;
  // What the parent had set, to be put back.
  private readonly outerBaseUrl: string | undefined;
  private readonly outerNext: Next | undefined;
  readonly outerParams: Params | undefined;
  /** The layer that is running, unless there is nothing to put back after it. */
  private hit: LayerHit | undefined = undefined;
  private mount: Mount | undefined = undefined;

  constructor(
    readonly outer: Pass | undefined,
    private readonly itinerary: Itinerary,
    private readonly req: Request,
    private readonly res: Response,
    private readonly done: Next,
  ) {
    this.mountedAt = outer?.hit;
    this.watch = watchIn(
      itinerary.registry.settings,
      outer === undefined ? UNWATCHED : outer.watch,
    );
    this.outerBaseUrl = req.baseUrl;
    this.outerNext = req.next;
    this.outerParams = req.params;
  }

  get registry(): Registry {
    return this.itinerary.registry;
  }

  get baseUrl(): string {
    return this.outerBaseUrl || '';
  }

  get hooks(): readonly RouteHook[] {
    return this.watch.hooks;
  }

  /** For a router that the running mount has called, where this one knows something of its way. */
  itineraryBelow(registry: Registry, url: string, method: string): Itinerary | undefined {
    const { mount, itinerary } = this;
    if (mount === undefined) return undefined;
    if (itinerary.place !== undefined) {
      const { inner } = mount;
      if (inner?.registry !== registry) return undefined;
      mount.inner = undefined;
      // Its mount's params are those of the first stay, with what the callbacks added to them.
      const paused = pauseOf(inner);
      if (paused) this.req.params = paused.outerParams;
      return new Itinerary(registry, url, UNUSUAL, method, undefined, inner);
    }
    // Taking a prefix off a usual URL leaves a usual one, which then needs no test.
    const isAsGiven = url === mount.givenUrl;
    const ranker = itinerary.ranks(registry) ? itinerary : undefined;
    const queryLength = isAsGiven ? itinerary.url.length - itinerary.path!.length : UNUSUAL;
    return new Itinerary(registry, url, queryLength, method, ranker, undefined);
  }

  start(): void {
    const { req, watch } = this;
    req.next = this.next;
    const { place } = this.itinerary;
    req.baseUrl = (place && pauseOf(place))?.baseUrl ?? this.baseUrl;
    req.originalUrl ||= req.url;
    setScope(req, this);
    if (watch !== UNWATCHED && watch.hooks !== (this.outer?.watch ?? UNWATCHED).hooks)
      this.announce();
    else this.advance(undefined);
  }

  private announce(): void {
    const { req, res, itinerary } = this;
    try {
      if (itinerary.place?.state !== 'entered') this.hooks.at(-1)!({ type: 'enter', req, res });
    } catch (thrown) {
      return this.advance(thrown);
    }
    this.advance(undefined);
  }

  /** The layer that was running has called `next`. */
  resume(signal: unknown): void {
    if (signal === undefined && this.hit === undefined) this.advance(undefined);
    else this.tidyUp(signal);
  }

  private tidyUp(signal: unknown): void {
    const { req, hit, mount, itinerary } = this;
    // Something may have kept the request out, such as a param callback. The rest of that router stays shut.
    const unentered = mount ? mount.inner : hit && itinerary.place && innerAhead(itinerary.place);
    if (unentered) unentered.state = 'closed';
    mount?.undo(req, this.baseUrl, itinerary);
    this.hit = this.mount = undefined;
    setScope(req, this);
    let error = signal === 'route' || signal === 'router' ? undefined : signal;
    try {
      if (hit?.owner.route !== undefined && !error) notePass(this, req, this.res);
    } catch (thrown) {
      error = thrown;
    }
    if (signal !== 'router') return this.advance(error);
    if (itinerary.place) itinerary.place.state = 'closed';
    setImmediate(this.leave.bind(this, error ?? null));
  }

  private advance(error: unknown): void {
    const { req, itinerary } = this;
    const hit = error ? undefined : itinerary.routineStop(req.url, req.method);
    if (hit === undefined) return this.followPlan(error);
    if (hit === null) return this.finishSoon(itinerary.isAtEnd, error);
    const { owner } = hit;
    if (
      !hit.takesEverything ||
      owner.declaredRouter !== undefined ||
      this.watch !== UNWATCHED ||
      itinerary.registry.settings.touchesEachLayer
    )
      return this.prepare(hit, hit.paramsOf(itinerary.path!, false), undefined, true);
    // Most of the layers that a request meets are middleware without a path.
    req.params = noParams();
    invoke(owner.handle, undefined, req, this.res, this.next);
  }

  private followPlan(error: unknown): void {
    const { req, itinerary } = this;
    const wasAtEnd = itinerary.isAtEnd;
    for (;;) {
      let hit;
      try {
        hit = itinerary.plannedStop(req.url, req.method, Boolean(error), WARNINGS);
      } catch (thrown) {
        return this.leave(error || thrown);
      }
      if (hit === undefined) return this.finishSoon(wasAtEnd, error);
      if (hit === CONCLUDE) {
        // Going on from a conclusion would drop the error.
        if (error) continue;
        return this.conclude(this.next);
      }

      const { route } = hit.owner;
      const isServed = hit.owner.serves(req.method);
      let params: Params;
      try {
        // Express decodes before it looks at the method or at an error.
        const decodes = isServed || this.registry.settings.quirks.decodesEveryMatch;
        params = decodes ? hit.paramsOf(itinerary.path!) : {};
      } catch (thrown) {
        error ||= thrown;
        continue;
      }
      if (route !== undefined && error) continue;
      // On HEAD, Express enters any route that matches, and so runs its param callbacks.
      if (isServed || req.method === 'HEAD') return this.prepare(hit, params, error, isServed);
      if (req.method === 'OPTIONS')
        luggageOf(itinerary.place!.root).offered.push(...namedMethods(route!));
    }
  }

  private prepare(hit: LayerHit, params: Params, error: unknown, isServed: boolean): void {
    const { req, itinerary } = this;
    const { settings, hasParamCallbacks } = itinerary.registry;
    const { route } = hit.owner;
    req.params = settings.mergeParams ? mergeParams(params, this.outerParams) : params;
    if (settings.quirks.parsesUrl) parseUrl(req);
    this.hit = isServed ? hit : undefined;
    if (route !== undefined) {
      req.route = route;
      try {
        if (isServed) noteMatch(this, hit.source, req, this.res);
      } catch (thrown) {
        return this.resume(thrown);
      }
    }
    if (hasParamCallbacks) this.runParamCallbacks(hit, itinerary.path!, params, error);
    else this.run(hit, itinerary.path!, error);
  }

  private runParamCallbacks(hit: LayerHit, path: string, params: Params, error: unknown): void {
    const { paramCallbacks, settings } = this.registry;
    const { pattern } = hit;
    const names = settings.quirks.paramsInPatternOrder
      ? (pattern.whole ?? pattern).names
      : Object.keys(params);
    const luggage = luggageOf(this.itinerary.toPlace());
    luggage.paramCallbacks ??= new ParamCallbacks(paramCallbacks, this.req, this.res);
    luggage.paramCallbacks.run(names, (signal) =>
      signal ? this.resume(error || signal) : this.run(hit, path, error),
    );
  }

  private run(hit: LayerHit, path: string, error: unknown): void {
    const { req, res, next } = this;
    const { monitor } = this.watch;
    const { owner, match } = hit;
    const { route, handle } = owner;
    if (route !== undefined) {
      const caller = monitor?.callerOf(hit, match?.[0] ?? path, req);
      if (caller === undefined && handle === owner.declaredHandle) runRoute(route, req, res, next);
      else invoke(caller ?? handle, undefined, req, res, next);
      return;
    }
    if (match !== undefined && !hit.pattern.canMount(path, match)) return passOn(error, next);
    const { place } = this.itinerary;
    const inner = place && innerAhead(place);
    const prefix = inner === undefined ? hit.prefixOf(path) : inner.prefix;
    this.mount = new Mount(req.url, prefix, place === undefined ? '' : place.origin, inner);
    this.mount.apply(req, this.baseUrl);
    if (!accepts(owner.arity, error)) return passOn(error, next);
    invoke(monitor?.callerOf(hit, prefix, req) ?? handle, error, req, res, next);
  }

  /** After its last layer Express returns to the parent on a later tick. */
  private finishSoon(wasAtEnd: boolean, error: unknown): void {
    if (wasAtEnd) setImmediate(this.finish.bind(this, error));
    else this.finish(error);
  }

  /** No layer is left, or none for now. */
  private finish(error: unknown): void {
    const { path, place, registry } = this.itinerary;
    if (path !== undefined && path.length > MAX_PATH_LENGTH) this.leave(error || tooLong());
    else if (error || !registry.settings.methodNotAllowed || place?.ranker) this.leave(error);
    else this.conclude(() => this.leave(error));
  }

  /** Gives the router's own answer, if one is due. */
  private conclude(otherwise: Next): void {
    const { req, res } = this;
    const place = this.itinerary.toPlace();
    if (place.ranker && methodsToOffer(place).length > 0) return this.answerOptions(this.next);
    const methods = res.headersSent ? [] : methodsToRefuseWith(place, req.method);
    if (methods.length === 0) return otherwise();
    if (this.registry.settings.methodNotAllowed !== 'error')
      return answerMethodNotAllowed(res, methods);
    // No layer has raised it, so it is also for the error handlers before the last middleware.
    place.current = place.history?.floor ?? -1;
    this.advance(methodNotAllowedError(methods));
  }

  private answerOptions(onError: Next): void {
    const { root } = this.itinerary.place!;
    try {
      answerOptions(this.res, methodsToOffer(root), root.registry.settings.quirks);
    } catch (thrown) {
      onError(thrown);
    }
  }

  private leave(error: unknown): void {
    const { req } = this;
    const { place } = this.itinerary;
    if (!error && place && !place.ranker && methodsToOffer(place).length > 0)
      return this.answerOptions((thrown) => this.leave(thrown));
    if (place?.ranker)
      luggageOf(place).pause = { baseUrl: req.baseUrl, outerParams: this.outerParams };
    req.baseUrl = this.outerBaseUrl;
    req.next = this.outerNext;
    req.params = this.outerParams;
    setScope(req, this.outer);
    passOn(error, this.done);
  }
}

/** Apart from the class: V8 puts a function that is assigned to a field in old space, with all that it holds. */
function nextOf(pass: Pass): Next {
  return (signal) => pass.resume(signal);
}

function tooLong(): Error {
  return httpError(new URIError(`Path is longer than ${MAX_PATH_LENGTH} characters`), 414);
}
