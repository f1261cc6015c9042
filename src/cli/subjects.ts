import type { App } from '../adopt/seat';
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

/** An exported polaris router; else an exported app; else every app that is not inside another; else an exported stock router. */
export function subjectsIn({ exports, recorder }: Loaded, target: Target): Subject[] {
  mirrorAll(recorder);
  const isApp = (value: unknown): boolean => recorder.apps.has(value as App);
  const exported = exportsOf(
    exports,
    (value) => isOurs(value) || isApp(value) || Boolean(registryBehind(value)),
  );
  const only = (test: (value: unknown) => boolean): Map<string, object> =>
    new Map([...exported].filter(([, value]) => test(value)));

  if (target.exportName !== undefined) return [toSubject(named(exported, target))];
  const chosen = choose(only(isOurs), target) ?? choose(only(isApp), target);
  const outermost = chosen ? [chosen] : outermostOf([...recorder.apps]);
  return (outermost.length > 0 ? outermost : [choose(exported, target) ?? []].flat()).map(
    toSubject,
  );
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

/** Apps without a route count only if there is no other. */
function outermostOf(apps: readonly App[]): App[] {
  const outlines = apps.map((app) => {
    const registry = registryBehind(app);
    const declared = registry ? outline(registry, 1) : [];
    const hasRoutes = registry ? declared.some(({ layer }) => layer.route) : isOurs(routerIn(app));
    return { app, registry, declared, hasRoutes };
  });
  const inner = new Set(
    outlines.flatMap(({ declared }) => declared.map(({ below }) => below?.registry)),
  );
  const outer = outlines.filter(({ registry }) => !registry || !inner.has(registry));
  const withRoutes = outer.filter(({ hasRoutes }) => hasRoutes);
  return (
    withRoutes.length > 0 ? withRoutes : outer.filter(({ declared }) => declared.length > 0)
  ).map(({ app }) => app);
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
