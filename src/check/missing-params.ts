import { groupBy } from '../pattern/maps';
import { sourceOf } from '../router/order/handler-source';
import { functionsOf } from '../router/order/passing';
import { NEEDS_PARAMS, type Handler, type Marked } from '../router/registry/handler';
import { paramNamesOf } from '../router/registry/layer';
import { visibleBelow } from '../router/registry/mounts';
import type { Registry } from '../router/registry/registry';
import { finding, type Finding } from './finding';
import type { MountedPattern } from './outline';
import { ownMethods, type Survey } from './survey';

/** Reports each layer whose `params` schema requires a name that `req.params` never has at that layer. */
export function* missingParams({ declared }: Survey): Generator<Finding> {
  const mountedUnseen = new Set(
    declared.flatMap(({ layer, below }) => (below ? [] : (visibleBelow(layer) ?? []))),
  );
  // A router may be mounted several times, and a name that one of its mounts gives is not missing.
  for (const [layer, places] of groupBy(declared, (each) => each.layer)) {
    for (const method of layer.route ? ownMethods(layer) : [undefined]) {
      const needed = namesNeeded(functionsOf(layer, method ?? 'GET'));
      if (needed.length === 0) continue;
      const given = places.map((place) => namesGiven(place, mountedUnseen));
      const missing = needed.filter((name) =>
        given.every((names) => names && !names.includes(name)),
      );
      if (missing.length > 0) yield findingFor(places[0]!, method, missing, given[0]!);
    }
  }
}

/** What the schemas require, up to the first function that may add to `req.params`. */
function namesNeeded(handlers: readonly Marked[]): string[] {
  if (!handlers.some((handle) => handle[NEEDS_PARAMS])) return [];
  const end = handlers.findIndex((handle) => !handle[NEEDS_PARAMS] && mayChangeParams(handle));
  const certain = end < 0 ? handlers : handlers.slice(0, end);
  // `mergeParams` renumbers the parameters that have no name.
  return [...new Set(certain.flatMap((handle) => handle[NEEDS_PARAMS]?.() ?? []))].filter(
    (name) => !/^\d+$/.test(name),
  );
}

function mayChangeParams(handle: Handler): boolean {
  return sourceOf(handle).mayChangeParams;
}

/** The names that `req.params` can have at a layer. Undefined if `check` cannot know them all. */
function namesGiven(
  place: MountedPattern,
  mountedUnseen: ReadonlySet<Registry>,
): string[] | undefined {
  const { registry, mounts } = place.branch;
  const own = paramNamesOf(place.layer);
  if (own.some((name) => registry.paramCallbacks[name]?.some(mayChangeParams))) return undefined;
  if (!registry.settings.mergeParams) return own;
  const mount = mounts.at(-1);
  const merged = mount && !mountedUnseen.has(registry) && namesGiven(mount, mountedUnseen);
  return merged ? [...merged, ...own] : undefined;
}

function findingFor(
  place: MountedPattern,
  method: string | undefined,
  missing: readonly string[],
  given: readonly string[],
): Finding {
  const subject = method ? `${method} ${place.name}` : `The middleware at ${place.name}`;
  const list = (names: readonly string[]): string => names.map((name) => `"${name}"`).join(', ');
  const isInMount = place.branch.mounts
    .flatMap(({ layer }) => paramNamesOf(layer))
    .some((name) => missing.includes(name));
  const mend = isInMount
    ? 'Give mergeParams: true to each router below the mount that has the parameter.'
    : 'Use the same names in the pattern and in the schema.';
  const has = given.length > 0 ? `only ${list([...new Set(given)])}` : 'no parameters';
  const message = `${subject} refuses every request: its params schema requires ${list(missing)}, but req.params has ${has} there. ${mend}`;
  return finding('missing-param', [place], { method }, message);
}
