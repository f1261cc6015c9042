import type { Layer } from '../router/registry/layer';
import { visibleBelow, walkMounts } from '../router/registry/mounts';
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

/** A router, and the mounts that lead to it. */
interface Mounted {
  readonly registry: Registry;
  readonly above: readonly RouterLayer[];
}

/** The routes of that name in a router and below it, and whether all mounts were searched. */
export function targetsNamed(
  top: Registry,
  name: string,
): { targets: Target[]; isComplete: boolean } {
  const { entered, leftOut } = walkMounts({ registry: top, above: [] }, mountedIn);
  const targets: Target[] = [];
  for (const { registry, above } of entered) {
    for (const layer of registry.table.named.get(name) ?? []) {
      for (const { verb } of layer.notes!.filter((each) => each.name === name)) {
        const method = verb?.toUpperCase() ?? namedMethods(layer.route!)[0] ?? 'GET';
        targets.push({ layers: [...above, { registry, layer }], method });
      }
    }
  }
  return { targets, isComplete: leftOut.length === 0 };
}

function mountedIn({ registry, above }: Mounted): Mounted[] {
  return registry.table.uses.flatMap((layer) => {
    const inner = visibleBelow(layer);
    return inner ? { registry: inner, above: [...above, { registry, layer }] } : [];
  });
}

export function patternOfTarget({ layers }: Target): string {
  return layers.reduce((outer, { layer }) => joinPatterns(outer, String(layer.declaredPath)), '');
}
