import type { Layer } from '../router/registry/layer';
import { visibleBelow } from '../router/registry/mounts';
import type { Registry } from '../router/registry/registry';
import { namedMethods } from '../router/registry/route';
import { joinPatterns } from '../pattern/syntax/join';

export interface RouterLayer {
  readonly registry: Registry;
  readonly layer: Layer;
}

/** A named route, and the way to it: its mounts and then itself. */
export interface Target {
  readonly layers: readonly RouterLayer[];
  readonly method: string;
}

/** The routes of that name in a router and below it. A router mounted on itself counts once. */
export function targetsNamed(
  registry: Registry,
  name: string,
  above: readonly RouterLayer[] = [],
): Target[] {
  if (above.some((each) => each.registry === registry)) return [];
  const { named, uses } = registry.table;
  const own = [...(named.get(name) ?? [])].flatMap((layer) =>
    layer
      .notes!.filter((each) => each.name === name)
      .map(({ verb }) => ({
        layers: [...above, { registry, layer }],
        method: verb?.toUpperCase() ?? namedMethods(layer.route!)[0] ?? 'GET',
      })),
  );
  const below = uses.flatMap((layer) => {
    const inner = visibleBelow(layer);
    return inner ? targetsNamed(inner, name, [...above, { registry, layer }]) : [];
  });
  return [...own, ...below];
}

export function patternOf({ layers }: Target): string {
  return layers.reduce((outer, { layer }) => joinPatterns(outer, String(layer.declaredPath)), '');
}
