import type { Path } from '../syntax/read';
import { Table } from '../table/table';
import type { Handler } from '../dispatch/http';
import { dispatcherOf, routeLayer, type Layer } from './layer';
import { Route, keepHandlers } from './route';
import type { Settings } from './settings';

/** All that has been declared on one router. */
export class Registry {
  /** In the order of declaration. */
  readonly layers: Layer[] = [];
  readonly paramCallbacks = Object.create(null) as Record<string, Handler[] | undefined>;
  hasParamCallbacks = false;
  hasUseLayers = false;
  /** Goes up with each declaration, so that a request in flight knows to look again. */
  version = 0;
  nextIndex = 0;
  private builtTable: Table<Layer> | undefined = undefined;

  constructor(readonly settings: Settings) {}

  get table(): Table<Layer> {
    if (this.builtTable) return this.builtTable;
    const table = new Table<Layer>(this.settings.routeOptions);
    for (const layer of this.layers) table.add(layer);
    return (this.builtTable = table);
  }

  add(layer: Layer): void {
    this.layers.push(layer);
    this.builtTable?.add(layer);
    if (!layer.route) this.hasUseLayers = true;
    this.nextIndex++;
    this.version++;
  }

  addParamCallback(name: string, callback: Handler): void {
    (this.paramCallbacks[name] ??= []).push(callback);
    this.hasParamCallbacks = true;
  }

  /** To be called when a layer's route has got more handlers. */
  update(layer: Layer): void {
    layer.retag();
    this.builtTable?.retag(layer);
    this.version++;
  }

  /** Takes the handlers of `verb` (undefined for `all`) from the routes declared with `path`. */
  remove(verb: string | undefined, path: Path): boolean {
    let kept = 0;
    let hasRemoved = false;
    for (const layer of this.layers) {
      const isTarget = layer.route?.methods[verb ?? '_all'] && isSamePath(layer.declaredPath, path);
      const survivor = isTarget ? without(layer, verb) : layer;
      if (survivor) this.layers[kept++] = survivor;
      if (isTarget) hasRemoved = true;
    }
    this.layers.length = kept;
    // Requests in flight hold on to the old table.
    if (hasRemoved) this.builtTable = undefined;
    return hasRemoved;
  }

  /** The layer that now stands for a route, if it has not been removed. */
  layerOf(route: Route): Layer | undefined {
    return this.layers.findLast((layer) => layer.route === route);
  }
}

/** The user's `Route` moves on to a new layer. The old layer keeps a copy for requests in flight. */
function without(layer: Layer, verb: string | undefined): Layer | undefined {
  const route = layer.route!;
  const copy = new Route(route.path);
  keepHandlers(copy, route.stack);
  layer.route = copy;
  layer.handle = dispatcherOf(copy);
  keepHandlers(
    route,
    route.stack.filter(({ method }) => method !== verb),
  );
  return route.stack.length > 0 ? routeLayer(layer.index, layer.patterns, route) : undefined;
}

function isSamePath(a: Path, b: Path): boolean {
  const spell = (path: Path): string =>
    JSON.stringify(([path] as unknown[]).flat(Infinity).map((each) => [typeof each, String(each)]));
  return typeof a === 'string' && typeof b === 'string' ? a === b : spell(a) === spell(b);
}

/** How far a look ahead follows mounts. Under a router that is mounted on itself, the URL sets the depth. */
export const MAX_MOUNT_DEPTH = 64;

const registries = new WeakMap<object, Registry>();

export function bindRegistry(router: object, registry: Registry): void {
  registries.set(router, registry);
}

/** The registry of the router of ours that a layer mounts, if it mounts one. */
export function mountedRegistry(layer: Layer): Registry | undefined {
  return registries.get(layer.handle);
}

export function isRouteOrRouter(layer: Layer): boolean {
  return layer.route !== undefined || mountedRegistry(layer) !== undefined;
}
