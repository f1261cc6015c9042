import { groupBy } from '../pattern/maps';
import type { GuardList } from '../router/registry/guard-list';
import { unknownEntries, unknownEntryMessage } from '../router/registry/listed-routes';
import { finding, type Finding } from './finding';
import type { Survey } from './survey';

// Findings about the two ways to refer to a route: its name for links, and an entry of `guards`.

/** The names of a router that is mounted twice are no duplicates, since `url` can tell the mounts apart by `req`. */
export function* duplicateNames({ declared }: Survey): Generator<Finding> {
  const uses = declared.flatMap((route) =>
    (route.layer.notes ?? []).flatMap(({ name }) => (name === undefined ? [] : { name, route })),
  );
  for (const [name, group] of groupBy(uses, (use) => use.name)) {
    const byLayer = [...groupBy(group, ({ route }) => route.layer).values()].map(
      ([first]) => first!.route,
    );
    const routes = [...groupBy(byLayer, (route) => route.name).values()].map(([first]) => first!);
    if (routes.length < 2) continue;
    const message = `${routes.map((route) => route.name).join(' and ')} are each named "${name}", so url("${name}") throws. Give each its own name.`;
    yield finding('duplicate-name', routes, {}, message);
  }
}

export function* unknownGuards({ registry, declared }: Survey): Generator<Finding> {
  const seen = new Set<GuardList>();
  for (const router of [registry, ...declared.flatMap(({ below }) => below?.registry ?? [])]) {
    for (const list of router.settings.guards) {
      if (seen.has(list)) continue;
      seen.add(list);
      for (const entry of unknownEntries(list, router))
        yield {
          kind: 'unknown-guard',
          patterns: [entry.text],
          message: unknownEntryMessage(entry),
        };
    }
  }
}
