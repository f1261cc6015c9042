import type { Params } from '../match/params';
import { answerMethodNotAllowed, answerOptions, methodsAt } from './answers';
import { MAX_PATH_LENGTH, pathnameOf, type Next, type Request, type Response } from './http';
import { accepts, invoke, passOn } from './invoke';
import { Itinerary } from '../order/itinerary';
import type { LayerHit } from '../registry/layer';
import { Mount, mergeParams, originOf } from './mount';
import { ParamCallbacks } from './param-callbacks';
import type { Registry } from '../registry/registry';
import { namedMethods } from '../registry/route';
import { noteMatch, notePass, scopeOf, setScope, underMount, withHook, type Scope } from './trail';

/** One request's way through one router. */
export class Pass {
  // Not an arrow: V8 puts a function that is assigned to a field in old space, with all that it holds.
  private readonly next: Next = this.resume.bind(this);
  private readonly itinerary: Itinerary;
  private readonly scope: Scope;
  private readonly origin: string;
  // What the parent had set, to be put back.
  private readonly outerBaseUrl: string | undefined;
  private readonly outerNext: Next | undefined;
  private readonly outerParams: Params | undefined;
  private readonly outerScope: Scope;
  /** The methods of the routes that an OPTIONS request has gone past. */
  private readonly allowed: string[] | undefined;
  private mount: Mount | undefined = undefined;
  private isInRoute = false;
  private paramCallbacks: ParamCallbacks | undefined = undefined;

  constructor(
    private readonly registry: Registry,
    private readonly req: Request,
    private readonly res: Response,
    private readonly done: Next,
  ) {
    this.itinerary = new Itinerary(registry);
    this.origin = originOf(req.url);
    this.outerBaseUrl = req.baseUrl;
    this.outerNext = req.next;
    this.outerParams = req.params;
    this.outerScope = scopeOf(req);
    this.scope = withHook(this.outerScope, registry.settings.onRoute);
    this.allowed = req.method === 'OPTIONS' ? [] : undefined;
  }

  start(): void {
    const { req } = this;
    const { onRoute } = this.registry.settings;
    req.next = this.next;
    req.baseUrl ||= '';
    req.originalUrl ||= req.url;
    try {
      if (this.scope !== this.outerScope) onRoute!({ type: 'enter', req, res: this.res });
    } catch (thrown) {
      return this.advance(thrown);
    }
    if (!this.runSoleRoute()) this.advance(undefined);
  }

  /** What `advance` would do where one plain route is all that matches, in two thirds of the time. */
  private runSoleRoute(): boolean {
    const { req, res, itinerary, registry } = this;
    if (registry.hasUseLayers || registry.hasParamCallbacks || this.scope.hooks.length > 0)
      return false;
    const entry = itinerary.soleRoute(req);
    if (entry === undefined) return false;
    const params = entry.pattern.params(req.url, undefined);
    req.params = registry.settings.mergeParams ? mergeParams(params, this.outerParams) : params;
    this.isInRoute = true;
    noteMatch(this.scope, entry.source, req, res);
    invoke(entry.owner.handle, undefined, req, res, this.next);
    return true;
  }

  /** The layer that was running has called `next`. */
  private resume(signal: unknown): void {
    const { registry, isInRoute } = this;
    let error = signal === 'route' || signal === 'router' ? undefined : signal;
    this.mount?.undo(registry.settings);
    this.mount = undefined;
    this.isInRoute = false;
    try {
      if (isInRoute && !error) notePass(this.scope, this.req, this.res);
    } catch (thrown) {
      error = thrown;
    }
    if (signal === 'router') setImmediate(this.leave.bind(this, error ?? null));
    else this.advance(error);
  }

  private advance(error: unknown): void {
    const { req, itinerary, registry } = this;
    const path = pathnameOf(req);
    if (path === undefined) return this.leave(error);
    if (path.length > MAX_PATH_LENGTH) return this.leave(error || tooLong());
    const wasLast = itinerary.current === registry.nextIndex - 1;

    let hit: LayerHit | undefined;
    while ((hit = itinerary.next(req, path, error))) {
      const { route } = hit.owner;
      const isWrongMethod = !hit.owner.serves(req.method);
      // Express decodes before it looks at the method or at an error.
      const decodes = !isWrongMethod || registry.settings.order === 'registration';
      let params: Params;
      try {
        params = decodes ? hit.pattern.params(path, hit.match) : {};
      } catch (thrown) {
        error ||= thrown;
        continue;
      }
      if (route && error) continue;
      // On HEAD, Express enters any route that matches, and so runs its param callbacks.
      if (!isWrongMethod || req.method === 'HEAD') return this.prepare(hit, path, params, error);
      if (req.method === 'OPTIONS') this.allowed?.push(...namedMethods(route!));
    }

    // After its last layer Express returns to the parent on a later tick.
    if (wasLast) setImmediate(this.finish.bind(this, path, error));
    else this.finish(path, error);
  }

  private prepare(hit: LayerHit, path: string, params: Params, error: unknown): void {
    const { req, res, registry } = this;
    const { owner, pattern } = hit;
    const { settings } = registry;
    req.params = settings.mergeParams ? mergeParams(params, this.outerParams) : params;
    if (owner.route) req.route = owner.route;
    try {
      if (owner.route && owner.serves(req.method)) {
        this.isInRoute = true;
        noteMatch(this.scope, pattern.source, req, res);
      }
    } catch (thrown) {
      return this.resume(thrown);
    }
    if (registry.hasParamCallbacks) this.runParamCallbacks(hit, path, params, error);
    else this.run(hit, path, error);
  }

  private runParamCallbacks(hit: LayerHit, path: string, params: Params, error: unknown): void {
    const { paramCallbacks, settings } = this.registry;
    const { pattern } = hit;
    const names = settings.likeExpress4 ? (pattern.whole ?? pattern).names : Object.keys(params);
    this.paramCallbacks ??= new ParamCallbacks(paramCallbacks, this.req, this.res);
    this.paramCallbacks.run(names, (signal) =>
      signal ? this.resume(error || signal) : this.run(hit, path, error),
    );
  }

  private run({ owner, pattern, match }: LayerHit, path: string, error: unknown): void {
    const { req, res, next } = this;
    if (owner.route) {
      setScope(req, this.scope);
      return invoke(owner.handle, undefined, req, res, next);
    }
    if (!pattern.canMount(path, match)) return passOn(error, next);
    const prefix = pattern.prefix(path, match);
    if (prefix !== '') this.mount = new Mount(req, prefix, this.origin, this.outerBaseUrl || '');
    setScope(req, underMount(this.scope, pattern.source));
    if (accepts(owner.arity, error)) invoke(owner.handle, error, req, res, next);
    else passOn(error, next);
  }

  /** No layer is left. */
  private finish(path: string, error: unknown): void {
    const { req, res } = this;
    const { settings } = this.registry;
    if (settings.methodNotAllowed && !error && req.method !== 'OPTIONS' && !res.headersSent) {
      const methods = methodsAt(this.itinerary.table, path);
      if (methods.length > 0 && !methods.includes(req.method))
        return answerMethodNotAllowed(res, methods);
    }
    this.leave(error);
  }

  private leave(error: unknown): void {
    const { req, allowed } = this;
    try {
      if (!error && allowed?.length)
        return answerOptions(this.res, allowed, this.registry.settings);
    } catch (thrown) {
      error = thrown;
    }
    req.baseUrl = this.outerBaseUrl;
    req.next = this.outerNext;
    req.params = this.outerParams;
    setScope(req, this.outerScope);
    passOn(error, this.done);
  }
}

function tooLong(): Error {
  const error = new URIError(`Path is longer than ${MAX_PATH_LENGTH} characters`);
  return Object.assign(error, { status: 414, statusCode: 414 });
}
