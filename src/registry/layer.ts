import type { Path } from '../syntax/read';
import type { Pattern } from '../table/pattern';
import type { Hit, Owner } from '../table/entry';
import type { Handler } from '../dispatch/http';
import { EVERY_METHOD_TAG, RARE_TAG, ROUTE_TAG, USE_TAG, tagOf } from './methods';
import { namedMethods, nameOf, servingVerb, type Route } from './route';

export type LayerHit = Hit<Layer>;

/** One declaration: a route, or a function given to `use`. */
export class Layer implements Owner {
  tags: number;
  sureTags = 0;
  readonly name: string;
  readonly arity: number;

  constructor(
    readonly index: number,
    readonly declaredPath: Path,
    readonly patterns: readonly Pattern[],
    public handle: Handler,
    public route?: Route,
  ) {
    this.tags = route ? 0 : USE_TAG;
    this.name = nameOf(handle);
    this.arity = handle.length;
  }

  /** To be called whenever the route's methods change. */
  retag(): void {
    const route = this.route!;
    const tagsOf = (methods: string[]): number =>
      methods.reduce((all, each) => all | tagOf(each), 0);
    const named = tagsOf(namedMethods(route));
    // A guard, or HEAD through GET, can lose a tie. An array has ties among its own members.
    const unsure = RARE_TAG | (route.methods.head ? 0 : tagOf('HEAD'));
    this.sureTags = typeof this.declaredPath === 'string' ? named & ~unsure : 0;
    this.tags = route.methods._all ? EVERY_METHOD_TAG : named | ROUTE_TAG;
  }

  serves(method: string): boolean {
    const { route } = this;
    if (route === undefined) return true;
    const tag = tagOf(method);
    if (tag !== RARE_TAG) return (this.tags & tag) !== 0;
    return Boolean(route.methods._all || route.methods[servingVerb(route, method)]);
  }

  /** A `use` layer, or a route that serves the method only through `all`. */
  isGuard(method: string): boolean {
    const { route } = this;
    return route === undefined || !route.methods[servingVerb(route, method)];
  }

  get hasWildcard(): boolean {
    return this.patterns.some(
      (pattern) => !pattern.plain && pattern.forms.some(({ rank }) => rank.tail),
    );
  }
}

export function routeLayer(index: number, patterns: readonly Pattern[], route: Route): Layer {
  const layer = new Layer(index, route.path, patterns, dispatcherOf(route), route);
  layer.retag();
  return layer;
}

export function dispatcherOf(route: Route): Handler {
  return route.dispatch.bind(route) as Handler;
}
