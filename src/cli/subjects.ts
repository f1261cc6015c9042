import type { App } from '../adopt/app-router';
import { check } from '../inspect/check';
import { explain } from '../inspect/explain';
import type { Finding } from '../inspect/finding';
import { outline } from '../inspect/outline';
import { routes } from '../inspect/routes';
import { syntaxChanges } from '../inspect/syntax-changes';
import { registryBehind } from '../registry/mounts';
import type { Router } from '../router/api';
import type { Syntax } from '../syntax/options';
import { UsageError, type Target } from './command';
import type { Loaded } from './load';
import { mirrorAll } from './mirror';
import { routerIn } from './recorder';

/** What the command reports on. */
export interface Subject extends Pick<Router, 'routes' | 'explain' | 'check'> {
  syntaxChanges(syntax: Syntax): Finding[];
}

export interface Subjects {
  readonly chosen: readonly Subject[];
  /** Apps and stock routers that have routes, and that the chosen ones are not seen to mount. */
  readonly others: readonly Subject[];
  /** Whether the choice was the user's, or a polaris router's export made it. Then `check` keeps to it. */
  readonly isExplicit: boolean;
}

/** An exported polaris router; else an exported app; else every app that is not inside another; else an exported stock router. */
export function subjectsIn({ exports, recorder }: Loaded, target: Target): Subjects {
  mirrorAll(recorder);
  const isApp = (value: unknown): boolean => recorder.apps.has(value as App);
  const exported = exportsOf(
    exports,
    (value) => isOurs(value) || isApp(value) || Boolean(registryBehind(value)),
  );
  const only = (test: (value: unknown) => boolean): Map<string, object> =>
    new Map([...exported].filter(([, value]) => test(value)));

  const explicit =
    target.exportName === undefined ? choose(only(isOurs), target) : named(exported, target);
  const single = explicit ?? choose(only(isApp), target);
  const apps = single ? [single] : outermostOf([...recorder.apps], []);
  const chosen = apps.length > 0 ? apps : [choose(exported, target) ?? []].flat();
  const others = outermostOf([...recorder.apps, ...recorder.routers.keys()], chosen).filter(
    hasRoutes,
  );
  return {
    chosen: chosen.map(toSubject),
    others: others.map(toSubject),
    isExplicit: explicit !== undefined,
  };
}

export function exportsRouter(namespace: unknown): boolean {
  return exportsOf(namespace, isOurs).size > 0;
}

/** `import` shows the exports of a CommonJS module under `default`. */
function exportsOf(namespace: unknown, isWanted: (value: object) => boolean): Map<string, object> {
  const exported = Object(namespace) as Record<string, unknown>;
  const wanted = (value: unknown): value is object =>
    typeof value === 'function' && isWanted(value);
  const commonJs = wanted(exported.default) ? {} : (Object(exported.default) as object);
  const entries = [...Object.entries(commonJs), ...Object.entries(exported)];
  return new Map(entries.filter((entry): entry is [string, object] => wanted(entry[1])));
}

function named(exported: Map<string, object>, { module, exportName }: Target): object {
  const found = exported.get(exportName!);
  if (found) return found;
  const names = [...exported.keys()].join(', ') || 'none';
  throw new UsageError(`${module} exports no router named ${exportName}. It has: ${names}.`);
}

function choose(exported: Map<string, object>, { module }: Target): object | undefined {
  const distinct = [...new Set(exported.values())];
  if (distinct.length < 2) return distinct[0];
  const usual = exported.get('default') ?? exported.get('router') ?? exported.get('app');
  if (usual) return usual;
  const names = [...exported.keys()].join(', ');
  throw new UsageError(`${module} exports several routers: ${names}. Choose one with --export.`);
}

/** Those that are not in another of them, nor in one of `known`. Without a route they count only if all are so. */
function outermostOf(candidates: readonly object[], known: readonly object[]): object[] {
  const taken = new Set(known.map(registryBehind));
  for (const each of [...candidates, ...known]) {
    const registry = registryBehind(each);
    for (const { below } of registry ? outline(registry, 1) : []) taken.add(below?.registry);
  }
  const outer = candidates.filter((each) => {
    const registry = registryBehind(each);
    if (!registry) return !known.includes(each) && isOurs(routerIn(each as App));
    // An app and its router are one.
    return !taken.has(registry) && registry.layers.length > 0 && taken.add(registry);
  });
  return outer.some(hasRoutes) ? outer.filter(hasRoutes) : outer;
}

function hasRoutes(value: object): boolean {
  const registry = registryBehind(value);
  return !registry || outline(registry, 1).some(({ layer }) => layer.route);
}

/** By its methods, since the module may use another copy of this package. */
function isOurs(value: unknown): boolean {
  const methods = ['routes', 'explain', 'check'] as const;
  return (
    typeof value === 'function' &&
    methods.every((name) => typeof (value as Router)[name] === 'function')
  );
}

function toSubject(value: object): Subject {
  const registry = registryBehind(value);
  if (registry) {
    return {
      routes: () => routes(registry),
      explain: (method, url) => explain(registry, method, url),
      check: () => check(registry),
      syntaxChanges: (syntax) => syntaxChanges(registry, syntax),
    };
  }
  const router = (isOurs(value) ? value : routerIn(value as App)) as Router | undefined;
  if (!isOurs(router)) throw new UsageError('the app has no routes and no middleware');
  return {
    routes: () => router!.routes(),
    explain: (method, url) => router!.explain(method, url),
    check: () => router!.check(),
    syntaxChanges() {
      throw new UsageError(
        '--syntax needs the copy of polaris-router that the module uses. Run npx polaris-router.',
      );
    },
  };
}
