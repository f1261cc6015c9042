import type { Params } from '../match/params';
import type { LayerHit } from '../registry/layer';
import type { Place } from './place';

/** What `req.params` would be for a layer. May throw a 400. */
export function paramsOf(place: Place, hit: LayerHit): Params {
  const { parent, mount, path, registry } = place;
  const own = hit.paramsOf(path!);
  return parent && registry.settings.mergeParams ? mergeParams(own, paramsOf(parent, mount!)) : own;
}

/** Own params win by name. Numbered ones are counted on from the parent's. */
export function mergeParams(own: Params, parent: Params | undefined): Params {
  if (typeof parent !== 'object' || !parent) return own;
  const shift = countNumbered(parent);
  const count = shift > 0 ? countNumbered(own) : 0;
  const merged = { ...parent, ...own };
  for (let i = 0; i < count && i < shift; i++) merged[i] = parent[i];
  for (let i = 0; i < count; i++) merged[i + shift] = own[i];
  return merged;
}

export function countNumbered(params: Params): number {
  let count = 0;
  while (count in params) count++;
  return count;
}
