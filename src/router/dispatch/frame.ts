import type { IncomingMessage } from 'node:http';
import type { Params } from '../../pattern/match/params';
import { urlAbove, urlBelow } from '../order/address';
import { Match, type Mount } from '../order/match';
import type { LayerHit } from '../registry/layer';
import type { Next, Request, Response } from './http';
import type { ParamCallbacks } from './param-callbacks';
import type { RouteHook, Monitor } from '../registry/settings';

const SLASH = 0x2f;
const NO_HOOKS: readonly RouteHook[] = [];
const STATE = Symbol('polaris-router.state');

/**
 * All that we keep on a request. It is a single property of `req`, since adding a property costs a
 * microsecond once Express has changed the request's prototype.
 */
export interface RequestState {
  readonly req: IncomingMessage;
  /** The innermost of our routers that the request is in, even while a stock router or sub-app below it runs. */
  frame: Frame | undefined;
  /** The route that is running, or that has answered or failed. */
  route: Match | undefined;
}

export function stateOf(req: IncomingMessage & { [STATE]?: RequestState }): RequestState {
  const state = req[STATE];
  // A batch endpoint copies requests. Such a copy arrives with the original's state, and needs its own.
  return state?.req === req
    ? state
    : (req[STATE] = { req, frame: state?.frame, route: state?.route });
}

/** What dispatch keeps for one mount: its `next`, and all that it must put back on the request. */
export class Frame {
  readonly outer: Frame | undefined;
  /** The `onRoute` hooks of this router and of the routers above it. */
  readonly hooks: readonly RouteHook[];
  readonly monitor: Monitor | undefined;
  readonly next: Next;
  /** The layer that is running. */
  hit: LayerHit | undefined = undefined;
  /** Whether the router has run out of layers. A ranked router may be entered again for more. */
  hasLeft = false;
  hasOfferedMethods = false;
  hasGiven405 = false;
  paramCallbacks: ParamCallbacks | undefined = undefined;

  // `leave` puts these back as they were when the request came in.
  done: Next;
  outerParams: Params | undefined = undefined;
  private outerBaseUrl: string | undefined = undefined;
  private outerNext: Next | undefined = undefined;
  private baseUrlOnLeaving: string | undefined = undefined;

  // The prefix that has moved from `req.url` to `req.baseUrl` while a `use` layer runs.
  private prefix = '';
  private foundUrl = '';
  /** The URL that the layer was given. Undefined if a param callback had changed the URL that matched. */
  givenUrl: string | undefined = undefined;

  constructor(
    readonly mount: Mount,
    readonly state: RequestState,
    readonly req: Request,
    readonly res: Response,
    nextOf: (frame: Frame) => Next,
  ) {
    const outer = (this.outer = state.frame);
    const { onRoute, monitor } = mount.registry.settings;
    const hooks = outer === undefined ? NO_HOOKS : outer.hooks;
    this.hooks = onRoute === undefined || hooks.includes(onRoute) ? hooks : [...hooks, onRoute];
    this.monitor = monitor === undefined ? monitorAbove(outer) : monitor || undefined;
    this.done = this.next = nextOf(this);
  }

  /** The running layer as a match. The match is made on demand, since most middleware needs none. */
  get running(): Match | undefined {
    const { hit, mount } = this;
    return hit && (mount.match ??= new Match(mount, hit, mount.root.method));
  }

  /** `req.baseUrl` in this router. */
  get baseUrl(): string {
    return this.outerBaseUrl || '';
  }

  /** A router that is entered again has the params and `baseUrl` that it left with. */
  enter(done: Next): void {
    const { req, mount } = this;
    this.done = done;
    this.outerBaseUrl = req.baseUrl;
    this.outerNext = req.next;
    if (mount.isEntered) req.params = this.outerParams;
    else this.outerParams = req.params;
    req.next = this.next;
    req.baseUrl = (mount.isEntered ? this.baseUrlOnLeaving : undefined) ?? this.baseUrl;
    req.originalUrl ||= req.url;
    this.state.frame = this;
    mount.isEntered = true;
    this.hasLeft = false;
  }

  leave(error: unknown): void {
    const { req } = this;
    this.baseUrlOnLeaving = req.baseUrl;
    req.baseUrl = this.outerBaseUrl;
    req.next = this.outerNext;
    req.params = this.outerParams;
    this.state.frame = this.outer;
    const { done } = this;
    done(error);
  }

  stripPrefix(prefix: string, inner: Mount | undefined): void {
    const { req, mount } = this;
    const foundUrl = req.url;
    const isAsMatched = foundUrl === mount.url;
    const url = isAsMatched && inner ? inner.url : urlBelow(foundUrl, prefix, mount.origin);
    this.givenUrl = isAsMatched ? url : undefined;
    this.prefix = prefix;
    this.foundUrl = foundUrl;
    req.url = url;
    req.baseUrl =
      this.baseUrl +
      (prefix.charCodeAt(prefix.length - 1) === SLASH ? prefix.slice(0, -1) : prefix);
  }

  endLayer(): void {
    this.state.frame = this;
    this.hit = undefined;
    if (this.prefix.length > 0) this.restorePrefix();
  }

  /**
   * If the layer left `req.url` alone, the exact URL that matched is put back. Express joins prefix
   * and rest again, which can give another URL and so miss a guard. Only a registered router does
   * as Express does.
   */
  private restorePrefix(): void {
    const { req, prefix, foundUrl, givenUrl, mount } = this;
    this.givenUrl = undefined;
    const { origin, registry } = mount;
    // If an earlier layer changed the URL's origin, the URL that was found did not begin with the prefix.
    req.url =
      !registry.settings.isRegistered && req.url === givenUrl && foundUrl.startsWith(origin || '/')
        ? foundUrl
        : urlAbove(foundUrl, prefix, origin, req.url, registry.settings);
    req.baseUrl = this.baseUrl;
    this.prefix = '';
  }
}

/** Skips registered routers: each replaces a stock router, which would hand no monitor down. */
function monitorAbove(frame: Frame | undefined): Monitor | undefined {
  return frame?.mount.registry.settings.isRegistered ? monitorAbove(frame.outer) : frame?.monitor;
}
