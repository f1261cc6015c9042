import type { Layer } from '../router/registry/layer';
import type { LooseValues } from '../pattern/typing/params';
import type { RouterLayer } from './targets';

/** The parameters of all the members of a layer's path. */
export function namesOf({ patterns }: Layer): string[] {
  return [...new Set(patterns.flatMap(({ names }) => names.map(String)))];
}

export function isNumbered(name: string | number): boolean {
  return /^\d+$/.test(String(name));
}

/** How far `mergeParams` moves a layer's numbered params, if its router is handed so many. */
export function shiftOf({ registry }: RouterLayer, numbered: number): number {
  return registry.settings.mergeParams ? numbered : 0;
}

/** What a parameter is called in `req.params`, and so among the values given. */
export function keyOf(name: string, shift: number): string {
  return shift > 0 && isNumbered(name) ? String(Number(name) + shift) : name;
}

export function isSame(a: LooseValues[string], b: LooseValues[string]): boolean {
  return [a].flat().join('/') === [b].flat().join('/');
}
