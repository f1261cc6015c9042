import type { Layer } from '../registry/layer';
import { isRouteOrRouter, mountedRegistry, type Registry } from '../registry/registry';
import { namedMethods } from '../registry/route';
import { joinPatterns } from '../dispatch/trail';
import { breakTie, compareRanks } from '../rank/rank';
import type { PatternSource } from '../syntax/read';
import type { Pattern } from '../table/pattern';

export interface RouteInfo {
  /** An upper-case method, or `ALL`. */
  method: string;
  /** Joined through the mounts above the route. */
  pattern: string;
  /** The names of the parameters in `pattern`. */
  params: string[];
  /** The names of the route's functions for this method. */
  handlers: string[];
}

/** A row of `listRoutes()`, as in Express 5. */
export interface ListedRoute {
  path: PatternSource;
  /** Upper-case methods, with `*` for `all`; undefined for a mounted router. */
  methods: string[] | undefined;
  router: object | undefined;
}

interface Declaration {
  readonly layer: Layer;
  readonly pattern: Pattern;
  /** The route's lower-case method; undefined for `all` and for a mount. */
  readonly verb: string | undefined;
}

/** Each pattern stands where its most specific form ranks. */
export function routes(
  registry: Registry,
  mounts = '',
  outerParams: readonly string[] = [],
  above: readonly Registry[] = [],
): RouteInfo[] {
  // A router may be mounted on itself, as an alias. Its routes are listed once more, not without end.
  if (above.filter((each) => each === registry).length > 1) return [];
  const declarations = registry.layers.flatMap(declarationsOf);
  if (registry.settings.order === 'specificity') declarations.sort(byBestForm);

  return declarations.flatMap(({ layer, pattern, verb }) => {
    const joined = joinPatterns(mounts, pattern.source);
    const params = [...new Set([...outerParams, ...pattern.names.map(String)])];
    if (!layer.route) return routes(mountedRegistry(layer)!, joined, params, [...above, registry]);
    const handlers = layer.route.stack
      .filter(({ method }) => method === undefined || method === verb)
      .map(({ name }) => name);
    return [{ method: verb?.toUpperCase() ?? 'ALL', pattern: joined, params, handlers }];
  });
}

function declarationsOf(layer: Layer): Declaration[] {
  if (!isRouteOrRouter(layer)) return [];
  const verbs = layer.route ? new Set(layer.route.stack.map(({ method }) => method)) : [undefined];
  return layer.patterns.flatMap((pattern) => [...verbs].map((verb) => ({ layer, pattern, verb })));
}

function byBestForm(a: Declaration, b: Declaration): number {
  const [x, y] = [a.pattern.forms[0]!.rank, b.pattern.forms[0]!.rank];
  const routeBeforeGuard = Number(a.verb === undefined) - Number(b.verb === undefined);
  return compareRanks(x, y)?.sign ?? (routeBeforeGuard || (breakTie(x, y)?.sign ?? 0));
}

/** This router's own routes and mounted routers, as declared. */
export function listRoutes({ layers }: Registry): ListedRoute[] {
  return layers.flatMap((layer) => {
    const { route, handle } = layer;
    const router = !route && 'stack' in handle && Array.isArray(handle.stack) ? handle : undefined;
    if (!route && !router) return [];
    return layer.patterns.map(({ source }) => ({
      path: source,
      methods: listedMethods(layer),
      router,
    }));
  });
}

function listedMethods({ route }: Layer): string[] | undefined {
  if (!route) return undefined;
  const methods = namedMethods(route);
  if (route.methods._all) methods.splice(Object.keys(route.methods).indexOf('_all'), 0, '*');
  return methods;
}
