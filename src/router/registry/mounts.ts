import type { Layer } from './layer';
import type { Registry } from './registry';

/** How far a look ahead follows mounts. Under a router that is mounted on itself, the URL sets the depth. */
export const MAX_MOUNT_DEPTH = 64;

const routers = new WeakMap<object, Registry>();
const windows = new WeakMap<object, () => Registry | undefined>();

export function bindRegistry(router: object, registry: Registry): void {
  routers.set(router, registry);
}

/** The registry of a router of ours. */
export function registryOf(router: unknown): Registry | undefined {
  return routers.get(router as object);
}

/** The router of ours that a layer mounts, if that is not wrapped. */
export function routerAt(layer: Layer): Registry | undefined {
  return layer.isRouter && layer.untraced === layer.declaredHandle
    ? routers.get(layer.declaredHandle)
    : undefined;
}

/** Says that a function, such as a sub-app, hands its requests to a router. It stays one guard. */
export function seeThrough(handle: object, find: () => Registry | undefined): void {
  windows.set(handle, find);
}

export function registryBehind(handle: object): Registry | undefined {
  return routers.get(handle) ?? windows.get(handle)?.();
}

/** The router that a `use` layer is known to lead to, whether or not it can be ranked from outside. */
export function visibleBelow(layer: Layer): Registry | undefined {
  return layer.route ? undefined : registryBehind(layer.untraced);
}

/** Also true for a stock router. */
export function holdsRoutes(layer: Layer): boolean {
  return visibleBelow(layer) !== undefined || (!layer.route && 'stack' in layer.handle);
}
