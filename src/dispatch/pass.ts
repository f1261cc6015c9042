import parseUrl from 'parseurl';
import type { Params } from '../match/params';
import { MAX_PATH_LENGTH, urlAbove, urlBelow } from '../order/address';
import { innerAhead, nextStop } from '../order/itinerary';
import { mergeParams } from '../order/params';
import { CONCLUDE, Place } from '../order/place';
import { methodsInPlaceOf } from '../order/routes-at';
import type { LayerHit } from '../registry/layer';
import type { Monitor, RouteHook } from '../registry/observers';
import type { Registry } from '../registry/registry';
import { namedMethods } from '../registry/route';
import type { Settings } from '../registry/settings';
import type { PatternSource } from '../syntax/read';
import { answerMethodNotAllowed, answerOptions, methodNotAllowedError } from './answers';
import { runRoute } from './chain';
import { httpError, type Next, type Request, type Response } from './http';
import { accepts, invoke, passOn } from './invoke';
import { ParamCallbacks } from './param-callbacks';
import { noteMatch, notePass, scopeOf, setScope, type Scope } from './trail';
import { WARNINGS } from './warnings';

const NO_HOOKS: readonly RouteHook[] = [];

/** Takes a request into a router. */
export function enter(registry: Registry, req: Request, res: Response, done: Next): void {
  const outer = scopeOf(req) as Pass | undefined;
  let place: Place;
  try {
    place = outer?.placeBelow(registry) ?? new Place(registry, registry.settings).arrive(req.url);
  } catch (thrown) {
    return passOn(thrown, done);
  }
  new Pass(outer, place, req, res, done).start();
}

/** One stay of one request in one router. `order` says what is next, and this runs it. */
class Pass implements Scope {
  // Not an arrow: V8 puts a function that is assigned to a field in old space, with all that it holds.
  private readonly next: Next = this.resume.bind(this);
  private readonly settings: Settings;
  readonly baseUrl: string;
  readonly mountedAt: LayerHit | undefined;
  readonly hooks: readonly RouteHook[];
  readonly monitor: Monitor | undefined;
  matched: PatternSource | undefined = undefined;
  // What the parent had set, to be put back.
  private readonly outerBaseUrl: string | undefined;
  private readonly outerNext: Next | undefined;
  readonly outerParams: Params | undefined;
  /** The methods of the routes that an OPTIONS request has gone past. */
  private readonly allowed: string[] | undefined;
  private hasRefused = false;

  /** The layer that is running. */
  private hit: LayerHit | undefined = undefined;
  /** For a mount: where it leads if that is planned, until the router there takes the request. */
  private inner: Place | undefined = undefined;
  /** For a mount: what it has moved from `req.url` to `req.baseUrl`, and the URL before and after. */
  private prefix = '';
  private foundUrl = '';
  private givenUrl = '';

  constructor(
    readonly outer: Pass | undefined,
    readonly place: Place,
    private readonly req: Request,
    private readonly res: Response,
    private readonly done: Next,
  ) {
    const { onRoute, monitor } = (this.settings = place.registry.settings);
    const hooks = outer?.hooks ?? NO_HOOKS;
    this.hooks = onRoute === undefined || hooks.includes(onRoute) ? hooks : [...hooks, onRoute];
    this.monitor = monitor === undefined ? outer?.monitor : monitor || undefined;
    this.mountedAt = outer?.hit?.owner.route === undefined ? outer?.hit : undefined;
    this.outerBaseUrl = req.baseUrl;
    this.outerNext = req.next;
    this.outerParams = req.params;
    this.baseUrl = this.outerBaseUrl || '';
    this.allowed =
      place.root !== place ? outer!.allowed : req.method === 'OPTIONS' ? [] : undefined;
  }

  /** The place of a router that the running layer leads to, where this one already knows of it. */
  placeBelow(registry: Registry): Place | undefined {
    const { inner, place, req } = this;
    if (inner?.registry === registry) {
      this.inner = undefined;
      return inner;
    }
    if (req.url !== this.givenUrl || this.hit === undefined) return undefined;
    const queryLength = this.foundUrl === place.url ? place.queryLengthBelow : undefined;
    return new Place(registry, registry.settings).arrive(req.url, queryLength);
  }

  start(): void {
    const { req, res, place } = this;
    const { onRoute } = this.settings;
    req.next = this.next;
    req.baseUrl = this.baseUrl;
    req.originalUrl ||= req.url;
    setScope(req, this);
    try {
      if (onRoute && this.hooks !== this.outer?.hooks && place.state !== 'entered')
        onRoute({ type: 'enter', req, res });
    } catch (thrown) {
      return this.advance(thrown);
    }
    this.advance(undefined);
  }

  /** The layer that was running has called `next`. */
  private resume(signal: unknown): void {
    const { req, hit } = this;
    this.hit = undefined;
    setScope(req, this);
    if (this.prefix !== '') this.unmount();
    if (this.inner !== undefined) {
      // Something kept the request out, such as a param callback. The rest of that router stays shut.
      this.inner.state = 'closed';
      this.inner = undefined;
    }
    let error =
      signal === undefined || signal === 'route' || signal === 'router' ? undefined : signal;
    try {
      if (hit?.owner.route !== undefined && !error) notePass(this, req, this.res);
    } catch (thrown) {
      error = thrown;
    }
    if (signal !== 'router') return this.advance(error);
    this.place.state = 'closed';
    setImmediate(this.leave.bind(this, error ?? null));
  }

  private advance(error: unknown): void {
    const { req, place } = this;
    const { decodesEveryMatch, parsesUrl } = this.settings.quirks;
    const wasLast = place.current === place.table.lastIndex;

    for (;;) {
      let hit;
      try {
        hit = nextStop(place, req.url, req.method, Boolean(error), WARNINGS);
      } catch (thrown) {
        return this.leave(error || thrown);
      }
      if (place.state === 'ahead') place.state = 'entered';
      if (hit === CONCLUDE) {
        if (error) continue;
        return this.conclude(this.next);
      }
      if (hit === undefined) break;
      if (parsesUrl) parseUrl(req);

      const { route } = hit.owner;
      const isWrongMethod = route !== undefined && !hit.owner.serves(req.method);
      let params: Params;
      try {
        // Express decodes before it looks at the method or at an error.
        params =
          !isWrongMethod || decodesEveryMatch ? hit.pattern.params(place.path!, hit.match) : {};
      } catch (thrown) {
        error ||= thrown;
        continue;
      }
      if (route !== undefined && error) continue;
      // On HEAD, Express enters any route that matches, and so runs its param callbacks.
      if (!isWrongMethod || req.method === 'HEAD')
        return this.prepare(hit, params, error, isWrongMethod);
      if (req.method === 'OPTIONS') this.allowed?.push(...namedMethods(route!));
    }

    // After its last layer Express returns to the parent on a later tick.
    if (wasLast) setImmediate(this.finish.bind(this, error));
    else this.finish(error);
  }

  private prepare(hit: LayerHit, params: Params, error: unknown, isWrongMethod: boolean): void {
    const { req, place } = this;
    const { route } = hit.owner;
    req.params = this.settings.mergeParams ? mergeParams(params, this.outerParams) : params;
    this.hit = isWrongMethod ? undefined : hit;
    if (place.inners !== undefined) this.inner = innerAhead(place);
    if (route !== undefined) {
      req.route = route;
      try {
        if (!isWrongMethod) noteMatch(this, hit.source, req, this.res);
      } catch (thrown) {
        return this.resume(thrown);
      }
    }
    if (place.registry.hasParamCallbacks) this.runParamCallbacks(hit, place.path!, params, error);
    else this.run(hit, place.path!, error);
  }

  private runParamCallbacks(hit: LayerHit, path: string, params: Params, error: unknown): void {
    const { place, req, res } = this;
    const { pattern } = hit;
    const names = this.settings.quirks.paramsInPatternOrder
      ? (pattern.whole ?? pattern).names
      : Object.keys(params);
    place.luggage ??= new ParamCallbacks(place.registry.paramCallbacks, req, res);
    (place.luggage as ParamCallbacks).run(names, (signal) =>
      signal ? this.resume(error || signal) : this.run(hit, path, error),
    );
  }

  private run(hit: LayerHit, path: string, error: unknown): void {
    const { req, res, next } = this;
    const { owner, pattern, match } = hit;
    const { route, handle } = owner;
    if (route !== undefined) {
      const caller = this.monitor?.callerOf(hit, match?.[0] ?? path, req);
      if (caller === undefined && handle === owner.declaredHandle) runRoute(route, req, res, next);
      else invoke(caller ?? handle, undefined, req, res, next);
      return;
    }
    if (!pattern.canMount(path, match)) return passOn(error, next);
    this.mount(this.inner?.prefix ?? pattern.prefix(path, match));
    if (!accepts(owner.arity, error)) return passOn(error, next);
    invoke(this.monitor?.callerOf(hit, this.prefix, req) ?? handle, error, req, res, next);
  }

  private mount(prefix: string): void {
    const { req } = this;
    this.foundUrl = this.givenUrl = req.url;
    if (prefix === '') return;
    this.prefix = prefix;
    req.url = this.givenUrl = urlBelow(this.foundUrl, prefix, this.place.origin);
    req.baseUrl = this.baseUrl + (prefix.endsWith('/') ? prefix.slice(0, -1) : prefix);
  }

  /** A mount that changed nothing puts back the very URL: another could slip between a guard and its route. */
  private unmount(): void {
    const { req, foundUrl, prefix, place, settings } = this;
    // A param callback, or a change of origin, may have left a URL that never had the prefix.
    const hadPrefix = foundUrl === place.url && foundUrl.startsWith(place.origin || '/');
    req.url =
      req.url === this.givenUrl && hadPrefix
        ? foundUrl
        : urlAbove(foundUrl, prefix, place.origin, req.url, settings.quirks.dropsAddedSlash);
    req.baseUrl = this.baseUrl;
    this.prefix = '';
  }

  /** No layer is left, or none for now. */
  private finish(error: unknown): void {
    const { path, root } = this.place;
    if (path !== undefined && path.length > MAX_PATH_LENGTH) this.leave(error || tooLong());
    else if (error || root !== this.place || !this.settings.methodNotAllowed) this.leave(error);
    else this.conclude(() => this.leave(error));
  }

  /** Gives the router's own answer, if one is due. */
  private conclude(otherwise: Next): void {
    const { req, res, place } = this;
    if (place.root !== place && this.allowed?.length) return this.answerOptions(this.next);
    const isOpen = req.method !== 'OPTIONS' && !res.headersSent && !this.hasRefused;
    const refused = ({ table, path }: Place): string[] =>
      isOpen && path !== undefined ? methodsInPlaceOf(req.method, table, path) : [];
    const own = refused(place);
    const methods = own.length > 0 && place.root !== place ? refused(place.root) : own;
    if (methods.length === 0) return otherwise();
    if (this.settings.methodNotAllowed !== 'error') return answerMethodNotAllowed(res, methods);
    this.hasRefused = true;
    this.advance(methodNotAllowedError(methods));
  }

  private answerOptions(onError: Next): void {
    try {
      answerOptions(this.res, this.allowed!, this.place.root.registry.settings.quirks);
    } catch (thrown) {
      onError(thrown);
    }
  }

  private leave(error: unknown): void {
    const { req, place } = this;
    if (!error && this.allowed?.length && place.root === place)
      return this.answerOptions((thrown) => this.leave(thrown));
    req.baseUrl = this.outerBaseUrl;
    req.next = this.outerNext;
    req.params = this.outerParams;
    setScope(req, this.outer);
    passOn(error, this.done);
  }
}

function tooLong(): Error {
  return httpError(new URIError(`Path is longer than ${MAX_PATH_LENGTH} characters`), 414);
}
