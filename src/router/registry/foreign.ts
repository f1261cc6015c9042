import { isRegExp, type Path } from '../../pattern/syntax/read';
import { readPatterns } from '../table/read-patterns';
import type { Handler } from './handler';
import { Layer } from './layer';
import type { Route } from './route';
import type { Settings } from './settings';

/** What Express's layers, and copies of ours, have. */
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

/** Says which of our layers one of Express's stands for, wherever a tool moves it. */
export function pairLayer(stock: object, layer: Layer): void {
  converted.set(stock, layer);
}

export function pairedLayer(item: unknown): Layer | undefined {
  return item instanceof Layer ? item : converted.get(item as object);
}

/** The layer for something that has been put into `router.stack`. Throws if there can be none. */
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
