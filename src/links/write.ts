import type { Pattern } from '../table/pattern';
import { compile, type PathFunction } from '../toolkit/compile';
import type { LooseValues } from '../typing/params';
import type { RouterLayer } from './targets';

/** A way to write the path to a route, and the values that each layer must then read from it. */
export interface Spelling {
  readonly path: string;
  readonly values: readonly LooseValues[];
}

/** Each array among the layers multiplies them. */
const MAX_SPELLINGS = 32;

const writers = new WeakMap<Pattern, PathFunction>();

/**
 * The paths through the layers, the first members of arrays first. Throws if there is none.
 * `numbered` says how many numbered params the parent hands to the first layer.
 */
export function spellings(
  layers: readonly RouterLayer[],
  given: LooseValues,
  numbered: number,
): Spelling[] {
  const [{ registry, layer }, ...rest] = layers as [RouterLayer, ...RouterLayer[]];
  const shift = registry.settings.mergeParams ? numbered : 0;
  const values = shift > 0 ? withNumbersFrom(shift, given) : given;
  const found: Spelling[] = [];
  let failure: unknown;
  for (const pattern of layer.patterns) {
    try {
      const path = writerOf(pattern)(values);
      const count = shift + pattern.names.filter((name) => typeof name === 'number').length;
      if (rest.length === 0) found.push({ path, values: [values] });
      for (const below of rest.length > 0 ? spellings(rest, given, count) : [])
        found.push({ path: joinPaths(path, below.path), values: [values, ...below.values] });
    } catch (error) {
      failure ??= error;
    }
  }
  if (found.length === 0) throw failure ?? new TypeError('it has no path');
  return found.slice(0, MAX_SPELLINGS);
}

export function joinPaths(mount: string, path: string): string {
  const base = mount.endsWith('/') ? mount.slice(0, -1) : mount;
  return path === '/' || path === '' ? base || '/' : base + (path[0] === '/' ? path : `/${path}`);
}

function writerOf(pattern: Pattern): PathFunction {
  const { source, options } = pattern;
  if (typeof source !== 'string') throw new TypeError('a RegExp cannot be written out');
  if (!writers.has(pattern)) {
    const { syntax, sensitive, strict } = options;
    writers.set(pattern, compile(source, { syntax, sensitive, strict, keepSlashes: true }));
  }
  return writers.get(pattern)!;
}

/** Undoes what `mergeParams` does to numbered params. */
function withNumbersFrom(shift: number, given: LooseValues): LooseValues {
  return Object.fromEntries(
    Object.entries(given).map(([key, value]) => [
      /^\d+$/.test(key) ? Number(key) - shift : key,
      value,
    ]),
  );
}
