import type { Layer } from '../router/registry/layer';
import type { Declared, Variant } from './outline';
import { Overlaps, mayEndAlike } from './overlaps';
import { ownMethods } from './survey';

/**
 * Each form of each layer, with the forms of the earlier routes that may share a path with it, in the
 * order declared. A route counts as earlier only if `isIndexed` says so, once it has had its own turn.
 */
export function* withEarlierRoutes(
  declared: readonly Declared[],
  isIndexed: (route: Declared) => boolean,
): Generator<[later: Variant, earlier: () => Variant[]]> {
  const routes = new Overlaps<Variant>();
  for (const later of declared) {
    const { layer, variants, isPlain } = later;
    if (layer.arity > 3) continue;
    for (const y of variants) {
      const earlier = (): Variant[] =>
        routes
          .find(y.sketch, !layer.route && isPlain)
          .filter((x) => x.declared.layer !== layer || x.declared.branch !== later.branch)
          .filter((x) => mayEndAlike(x.sketch, y.sketch))
          .sort((a, b) => a.declared.position - b.declared.position);
      yield [y, earlier];
    }
    if (layer.route && isIndexed(later))
      for (const variant of variants) routes.add(variant.sketch, variant);
  }
}

export function sharedMethods(...layers: readonly Layer[]): string[] {
  const methods = new Set(layers.flatMap(ownMethods));
  return [...methods].filter((method) => layers.every((layer) => layer.serves(method)));
}

/** The sample of `y`, with the literal segments of `x` where `y` has none or has ended. */
export function blended(x: Variant, y: Variant): string {
  const [ofX, ofY] = [x, y].map(({ declared }) => declared.samplePaths[0]!.split('/')) as [
    string[],
    string[],
  ];
  const literals = y.sketch.text.replace(/\x01$/, '').split('/'); // eslint-disable-line no-control-regex
  const length = y.declared.layer.route ? ofY.length : Math.max(ofX.length, ofY.length);
  return Array.from({ length }, (_, i) =>
    ofY[i] && literals[i] === ofY[i].toLowerCase() ? ofY[i] : (ofX[i] ?? ofY[i]),
  ).join('/');
}
