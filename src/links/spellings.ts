import type { LooseValues } from '../pattern/typing/params';
import { memberThatTakes } from '../router/examples/dead-members';
import { paramNamesOf } from '../router/registry/layer';
import { isNumbered, layerValues, shiftOf, tryEach, writePart, type LinkPart } from './parts';
import { prefixParts } from './prefix';
import type { MountedRouter, RequestMount } from './request-mounts';
import type { RouterLayer } from './targets';

/** A way to write the path to a route: a part for each mount, and one for the route. */
export type Spelling = readonly LinkPart[];

/** Each array of paths on the way to a route multiplies the spellings, so only the best are kept. */
const MAX_SPELLINGS = 32;

/**
 * The spellings that keep the most of the values given, in the order in which to try them.
 * `layers` lead from `start` to the route, and `mounts` are the request's. Throws if there is none.
 */
export function spellings(
  start: MountedRouter,
  layers: readonly RouterLayer[],
  given: LooseValues,
  mounts: readonly RequestMount[],
): Spelling[] {
  function spell([owner, ...rest]: readonly RouterLayer[], numbered: number): Spelling[] {
    const { layer } = owner!;
    const shift = shiftOf(owner!, numbered);
    const recalled = rest.length > 0 ? recall(owner!, mounts) : {};
    // The request's values may not fit this mount, so it is also written without them.
    const sources = Object.keys(recalled).length > 0 ? [recalled, {}] : [recalled];
    const { order } = owner!.registry.settings;
    const live = layer.patterns.filter(
      (each) => layer.route || !memberThatTakes(layer, each, order),
    );
    const found = tryEach(live, (pattern) => {
      const count = shift + pattern.names.filter((name) => typeof name === 'number').length;
      return tryEach(rest.length > 0 ? spell(rest, count) : [[]], (below) => {
        const values = layerValues(
          paramNamesOf(layer),
          shift,
          given,
          recalled,
          below.at(-1)?.keys ?? [],
        );
        return tryEach(sources, (source) => [
          [writePart(owner!, pattern, { ...values, recalled: source }), ...below],
        ]);
      });
    });
    return bestFirst(found);
  }

  const found = start.above.reduceRight(
    (inner, mount) =>
      bestFirst(
        inner.flatMap((below) => prefixParts(mount, given, below).map((part) => [part, ...below])),
      ),
    spell(layers, start.numbered),
  );
  return found.filter((spelling) => countKept(spelling) === countKept(found[0]!));
}

/**
 * The current request's values for a mount's parameters. They come from that very layer if the
 * request came through it, else from another mount in the same router, else from any mount.
 */
function recall({ registry, layer }: RouterLayer, mounts: readonly RequestMount[]): LooseValues {
  const same = mounts.findLast(({ owner }) => owner?.layer === layer);
  if (same) return same.params;
  const names = paramNamesOf(layer).filter((name) => !isNumbered(name));
  const siblings = mounts.filter(({ owner }) => owner?.registry === registry);
  return Object.fromEntries(
    [...mounts, ...siblings]
      .flatMap(({ params }) => Object.entries(params))
      .filter(([name, value]) => value !== undefined && names.includes(name)),
  );
}

/** Spellings that are equally good stay in the order of the arrays' members. */
function bestFirst(found: readonly Spelling[]): Spelling[] {
  const compare = (a: Spelling, b: Spelling): number =>
    countKept(b) - countKept(a) ||
    Number(isUnfit(a)) - Number(isUnfit(b)) ||
    countRecalled(b) - countRecalled(a);
  return found.toSorted(compare).slice(0, MAX_SPELLINGS);
}

function isUnfit(spelling: Spelling): boolean {
  return spelling.some(({ fault }) => fault !== undefined);
}

function countKept(spelling: Spelling): number {
  return new Set(spelling.flatMap(({ kept }) => kept)).size;
}

function countRecalled(spelling: Spelling): number {
  return spelling.reduce((sum, { recalledCount }) => sum + recalledCount, 0);
}
