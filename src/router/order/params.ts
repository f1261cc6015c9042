import type { Params } from '../../pattern/match/params';
import type { Match } from './match';

/** What `req.params` would be for a layer. May throw a 400. */
export function paramsOf({ hit, mount: { via, path, registry } }: Match): Params {
  const own = hit.paramsOf(path!);
  return via && registry.settings.mergeParams ? mergeParams(own, paramsOf(via)) : own;
}

/** A router's own params replace the parent's of the same name. Its numbered params follow the parent's. */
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
