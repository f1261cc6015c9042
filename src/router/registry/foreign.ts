import { isRegExp, type Path } from '../../pattern/syntax/read';
import { readPatterns } from '../table/read-patterns';
import type { Handler } from './handler';
import { Layer } from './layer';
import type { Route } from './route';
import type { Settings } from './settings';

/** The fields that we read from a layer of Express's, or from a tool's copy of one of our layers. */
interface ForeignLayer {
  handle?: unknown;
  route?: Route;
  declaredPath?: Path;
  rawPath?: Path;
  slash?: boolean;
  regexp?: RegExp & { fast_slash?: boolean };
  keys?: { name: string | number }[];
}

const converted = new WeakMap<object, Layer>();

/**
 * Records which of our layers a layer of Express's stands for, so that the pair survives a tool's
 * reordering of the stack.
 */
export function pairLayer(stock: object, layer: Layer): void {
  converted.set(stock, layer);
}

export function pairedLayer(item: unknown): Layer | undefined {
  return item instanceof Layer ? item : converted.get(item as object);
}

/** Our layer for an item of `router.stack`. Throws if the item has no function or no readable path. */
export function toLayer(item: unknown, index: number, settings: Settings): Layer {
  const known = pairedLayer(item);
  if (known) return known;

  const foreign = Object(item) as ForeignLayer;
  const { handle, route } = foreign;
  const path = route?.path ?? mountPathOf(foreign);
  if (typeof handle !== 'function' || path === undefined) {
    throw new TypeError(
      `router.stack[${index}] is not a layer whose path can be read. Declare it on this router, and then move it.`,
    );
  }
  const patterns = readPatterns(path, route ? settings.routeOptions : settings.mountOptions);
  const layer = new Layer(index, path, patterns, handle as Handler, route);
  layer.declaredHandle = undefined;
  converted.set(foreign, layer);
  return layer;
}

function mountPathOf(layer: ForeignLayer): Path | undefined {
  const { declaredPath, rawPath, slash, regexp, keys = [] } = layer;
  if (slash || regexp?.fast_slash) return '/';
  if (!isRegExp(regexp)) return declaredPath ?? rawPath;
  // Express 4 keeps only the RegExp, and the names of its groups.
  let group = 0;
  const source = regexp.source.replace(/\\.|\[(?:\\.|[^\\\]])*\]|\((?!\?)/gs, (lexeme) => {
    const name = lexeme === '(' ? keys[group++]?.name : undefined;
    return typeof name === 'string' ? `(?<${name}>` : lexeme;
  });
  return new RegExp(source, regexp.flags);
}
