import type { Layer } from '../router/registry/layer';
import type { Registry } from '../router/registry/registry';
import { namedMethods } from '../router/registry/route';
import type { PatternSource } from '../pattern/syntax/read';

/** A row of `listRoutes()`, as in Express 5. */
export interface ListedRoute {
  path: PatternSource;
  /** Upper-case methods, with `*` for `all`; undefined for a mounted router. */
  methods: string[] | undefined;
  router: object | undefined;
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
