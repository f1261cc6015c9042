import { groupBy } from '../pattern/maps';
import { pathOf, urlBelow } from '../router/order/address';
import { mayPassOn } from '../router/order/passing';
import { DESCRIBES, FIELDS_BEYOND_ROUTER, type Marked } from '../router/registry/handler';
import type { Layer, LayerHit } from '../router/registry/layer';
import { EVERY_TAG } from '../router/registry/methods';
import { holdsRoutes, routerAt, visibleBelow } from '../router/registry/mounts';
import type { LayerTable, Registry } from '../router/registry/registry';
import type { Owner } from '../router/table/hit';
import { Table } from '../router/table/table';

// Siblings are routers that are mounted at the same path. A request enters them all, so trying a
// sample request for each of their routes would take time quadratic in the number of siblings.

/** Up to this many siblings, it is cheaper to enter them all than to index them. */
const FEW_SIBLINGS = 16;

type LookUp = Parameters<LayerTable['lookUp']>;

/** A layer of a sibling, with a table that holds only that sibling's mount. */
interface Content extends Owner {
  readonly mount: Table<Layer>;
}

/**
 * A view of a router's table that skips the siblings in which a path matches only idle middleware
 * (see `isIdle`). The first and the last sibling always stay. They rank as the skipped siblings do,
 * and so pull the same guards forward, which keeps the remaining layers in their true order.
 */
export function withoutIdleSiblings(registry: Registry): LayerTable {
  const { table, layers, settings } = registry;
  const groups = siblingsIn(registry);
  if (groups.length === 0) return table;

  const mounts = new Map(
    groups
      .flatMap((siblings) => siblings.slice(1, -1))
      .map((layer) => [layer, new Table<Layer>(settings.routeOptions)]),
  );
  const others = new Table<Layer>(settings.routeOptions);
  layers.forEach((layer, i) => (mounts.get(layer) ?? others).add(layer, i));
  const contents = new Map(groups.map((siblings) => [siblings[0]!, contentsOf(siblings, mounts)]));

  function lookUp(...args: LookUp): LayerHit[] {
    const [path] = args;
    const hits = others.lookUp(...args);
    const inside = hits.flatMap((hit) => {
      const rest = contents.has(hit.owner) && pathOf(urlBelow(path, hit.prefixOf(path)));
      return rest ? contents.get(hit.owner)!.lookUp(rest, EVERY_TAG, false) : [];
    });
    const needed = [...new Set(inside.map(({ owner }) => owner.mount))];
    const all = [...hits, ...needed.flatMap((mount) => mount.lookUp(...args))];
    return all.sort((a, b) => a.index - b.index);
  }
  return Object.assign(Object.create(table) as LayerTable, { lookUp });
}

/** The groups of siblings among a router's mounts, leaving out groups of `FEW_SIBLINGS` or fewer. */
export function siblingsIn({ layers }: Registry): Layer[][] {
  const groups = groupBy(layers.filter(visibleBelow), siblingKey);
  return [...groups.values()].filter((siblings) => siblings.length > FEW_SIBLINGS);
}

/** Equal for the mounts that match, rank and read a path alike. */
function siblingKey(mount: Layer): string {
  const { settings, layers } = visibleBelow(mount)!;
  return JSON.stringify([
    mount.patterns.map(({ source, options }) => [typeof source, String(source), options]),
    [routerAt(mount) !== undefined, settings.order, settings.matchedOnly, settings.routeOptions],
    layers.some((layer) => isIdle(layer) && layer.arity < 4),
  ]);
}

function contentsOf(siblings: readonly Layer[], mounts: Map<Layer, Table<Layer>>): Table<Content> {
  const contents = new Table<Content>(visibleBelow(siblings[0]!)!.settings.routeOptions);
  for (const sibling of siblings) {
    const mount = mounts.get(sibling);
    if (!mount) continue;
    for (const { patterns, tags } of visibleBelow(sibling)!.layers.filter((each) => !isIdle(each)))
      contents.add({ patterns, tags, sureTags: 0, mount }, 0);
  }
  return contents;
}

/**
 * Whether a layer is middleware that sample requests can skip: it has no path, can pass a request
 * on, and holds nothing for `openapi` to read.
 */
export function isIdle(layer: Layer): boolean {
  const { untraced, patterns, arity } = layer;
  // `validate`, `operation` and `guard` mark their functions with symbols, which a tracer's wrapper hides.
  const fields = (untraced as Marked)[DESCRIBES];
  // An `operation` with only labels, such as `tags`, says nothing about the routes of later siblings.
  const isMarked = fields
    ? FIELDS_BEYOND_ROUTER.some((key) => key in fields)
    : '__original' in untraced || Object.getOwnPropertySymbols(untraced).length > 0;
  return (
    patterns.every(({ takesEverything }) => takesEverything) &&
    !holdsRoutes(layer) &&
    !isMarked &&
    (arity > 3 || mayPassOn(layer, 'GET'))
  );
}
