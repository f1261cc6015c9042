import { joinPatterns } from '../../pattern/syntax/join';
import type { Path } from '../../pattern/syntax/read';
import type { Hit, Owner } from '../table/hit';
import type { Pattern } from '../table/pattern';
import { GUARDS, nameOf, type Handler, type Marked } from './handler';
import { layerKeysOf, regexpOf, type LayerKey } from './layer-fields';
import {
  CATCH_TAG,
  EVERY_METHOD_TAG,
  EVERY_TAG,
  RARE_TAG,
  ROUTE_TAG,
  USE_TAG,
  tagOf,
  verbOf,
} from './methods';
import { lastHandlerFor, namedMethods, servingVerb, type Route } from './route';
import type { Site } from './sites';

export type LayerHit = Hit<Layer>;

type Traced = Handler & { __original?: Handler };

/** One call of `use`. Monitoring agents treat the layers of a call together, and see whether it had a path. */
export interface UseCall {
  readonly hasPath: boolean;
  readonly layers: readonly Layer[];
}

/** What a `named()` or an `operation()` among a route's handlers says. */
export interface RouteNote {
  readonly name: string | undefined;
  readonly operation: object | undefined;
  /** The lower-case method that the note was declared for; undefined for `all`. */
  readonly verb: string | undefined;
}

/**
 * The layer that Express made for the same declaration, which tools see and requests run through.
 * The other fields record what it held when we last looked, so that a patch can be noticed.
 */
export interface StockTwin {
  readonly layer: object;
  readonly route: Route | undefined;
  handle: Handler;
  match: unknown;
  readonly matcher: unknown;
  readonly matcherCount: number | undefined;
}

/** One declaration: a route, or a function given to `use`. */
export class Layer implements Owner {
  /** The function that was declared. A tool may have put another in `handle` since. */
  declaredHandle: Handler | undefined = undefined;
  /** Whether `declaredHandle` is a router of ours. */
  isRouter = false;
  tags = 0;
  sureTags = 0;
  /** The tags of the common methods for which this layer is a guard. */
  guardTags = EVERY_TAG;
  readonly name: string;
  arity = 0;
  call: UseCall | undefined = undefined;
  notes: readonly RouteNote[] | undefined = undefined;
  /** When the layer was declared, counted over all declarations in the process. */
  serial = 0;
  /** Finds the source line of the declaration. Set only under the `polaris-router` command. */
  site: (() => Site | undefined) | undefined = undefined;
  /** Set in an adopted app, where Express has made a layer for each declaration too. */
  stock: StockTwin | undefined = undefined;
  /** What the monitor keeps about the layer. Nothing else reads it. */
  instrumented: unknown = undefined;

  constructor(
    readonly index: number,
    readonly declaredPath: Path,
    readonly patterns: readonly Pattern[],
    public handle: Handler,
    public route?: Route,
  ) {
    this.name = nameOf(handle);
    this.declaredHandle = handle;
    this.retag();
  }

  /** The route that handlers get as `req.route`. */
  get shownRoute(): Route | undefined {
    return this.stock === undefined ? this.route : this.stock.route;
  }

  /** `handle` without the wrapper that a tracer has put on it, since tracing must not change routing. */
  get untraced(): Handler {
    const { handle } = this;
    return handle === this.declaredHandle ? handle : ((handle as Traced).__original ?? handle);
  }

  /** The layer's patterns, each joined to the mount path: `/:id` below `/users` is `/users/:id`. */
  patternsBelow(mountPath: string): string[] {
    return this.patterns.map(({ source }) => joinPatterns(mountPath, source));
  }

  /** The name that `named` gave the route for a lower-case method. */
  nameFor(verb: string | undefined): string | undefined {
    return this.notes?.find((note) => note.name && (note.verb === verb || !note.verb))?.name;
  }

  get keys(): LayerKey[] {
    return layerKeysOf(this.patterns);
  }

  get regexp(): RegExp | undefined {
    return regexpOf(this.patterns);
  }

  get hasWildcard(): boolean {
    return this.patterns.some(
      (pattern) => !pattern.plain && pattern.forms.some(({ rank }) => rank.tail),
    );
  }

  /** To be called whenever `handle` or the route's handlers change. */
  retag(): void {
    const { route } = this;
    this.arity = this.handle.length;
    if (!route) return void (this.tags = this.arity < 4 ? USE_TAG : CATCH_TAG);
    let named = 0;
    let ranked = 0;
    for (const method of namedMethods(route)) {
      named |= tagOf(method);
      if (!isGuardRoute(route, method)) ranked |= tagOf(method);
    }
    // `sureTags` leaves out the cases in which this route could lose a tie: as a guard, as a GET
    // route on HEAD, or as an array, whose members can tie with each other.
    const unsure = RARE_TAG | (route.methods.head ? 0 : tagOf('HEAD'));
    this.sureTags = typeof this.declaredPath === 'string' ? ranked & ~unsure : 0;
    this.guardTags = EVERY_TAG & ~ranked;
    this.tags = route.methods._all ? EVERY_METHOD_TAG : named | ROUTE_TAG;
  }

  serves(method: string, tag = tagOf(method)): boolean {
    const route = this.shownRoute;
    if (route === undefined) return true;
    // Tools edit the `methods` of Express's routes directly, so for those the tags may be out of date.
    if (tag !== RARE_TAG && this.stock === undefined) return (this.tags & tag) !== 0;
    return Boolean(route.methods._all || route.methods[servingVerb(route, method)]);
  }

  /**
   * True for a `use` layer, and for a route that serves the method only through `all` or whose last
   * handler is wrapped in `guard()`.
   */
  isGuard(method: string, tag = tagOf(method)): boolean {
    if (tag !== RARE_TAG) return (this.guardTags & tag) !== 0;
    return this.route === undefined || isGuardRoute(this.route, method);
  }

  /** Whether the method is HEAD and the layer has no handler that was declared for HEAD. */
  standsIn(method: string): boolean {
    return verbOf(method) === 'head' && !this.route?.methods.head;
  }
}

function isGuardRoute(route: Route, method: string): boolean {
  if (!route.methods[servingVerb(route, method)]) return true;
  return (lastHandlerFor(route, method) as Marked | undefined)?.[GUARDS] !== undefined;
}

export function routeLayer(index: number, patterns: readonly Pattern[], route: Route): Layer {
  return new Layer(index, route.path, patterns, dispatcherOf(route), route);
}

export function dispatcherOf(route: Route): Handler {
  return route.dispatch.bind(route) as Handler;
}

/** The names of the parameters in all the members of a layer's path. */
export function paramNamesOf({ patterns }: Layer): string[] {
  return [...new Set(patterns.flatMap(({ names }) => names.map(String)))];
}
