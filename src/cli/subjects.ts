import type { App } from '../express/app-router';
import { check } from '../check/check';
import { explain } from '../check/explain';
import type { Finding } from '../check/finding';
import { outline } from '../check/outline';
import { routes } from '../check/routes';
import { syntaxChanges } from '../check/syntax-changes';
import {
  documentOf,
  type OpenApiDocument,
  type OpenApiOptions,
} from '../contract/openapi/document';
import { registryBehind } from '../router/registry/mounts';
import type { Router } from '../api/types';
import type { Syntax } from '../pattern/syntax/options';
import { UsageError, type Target } from './command';
import { functionsIn, isFactory } from './exports';
import type { Loaded } from './load';
import { mirrorAll } from './mirror';
import { routerIn } from './recorder';

/** Of seeing no route. */
export const LIKELY_CAUSES = [
  'If it needs settings or a database to get as far as its routes, see what it printed, and use --env-file.',
  'If it exports a function that makes the app, name that with --export.',
  'An Express that is bundled into it, or runs in a child process, is not seen.',
];

/** What the command reports on. */
export interface Subject extends Pick<Router, 'routes' | 'explain' | 'check'> {
  syntaxChanges(syntax: Syntax): Finding[];
  document(options: OpenApiOptions): OpenApiDocument;
}

export interface Subjects {
  readonly chosen: readonly Subject[];
  /** Apps and stock routers that have routes, and that the chosen ones are not seen to mount. */
  readonly others: readonly Subject[];
  /** Whether the choice was the user's, or a polaris router's export made it. Then `check` keeps to it. */
  readonly isExplicit: boolean;
}

/** An exported polaris router; else an exported app; else every app that is not inside another; else an exported stock router. */
export function subjectsIn({ exports, made, recorder }: Loaded, target: Target): Subjects {
  mirrorAll(recorder);
  const isApp = (value: unknown): boolean => recorder.apps.has(value as App);
  const isSubject = (value: object): boolean =>
    isOurs(value) || isApp(value) || Boolean(registryBehind(value));
  // What a factory gives, such as `{ app, db }`, stands for the exports.
  const exported = functionsIn(made ? { default: made.value } : exports, isSubject);
  const only = (test: (value: unknown) => boolean): Map<string, object> =>
    new Map([...exported].filter(([, value]) => test(value)));

  const explicit =
    target.exportName === undefined
      ? choose(only(isOurs), target)
      : made
        ? exported.get('default')
        : named(exported, exports, target);
  const single = explicit ?? choose(only(isApp), target);
  const apps = single ? [single] : outermostOf([...recorder.apps], []);
  const chosen = apps.length > 0 ? apps : [choose(exported, target) ?? []].flat();
  const others = outermostOf(
    [...recorder.apps, ...recorder.routers.keys(), ...recorder.swappedRouters],
    chosen,
  ).filter(hasRoutes);
  return {
    chosen: chosen.map(toSubject),
    others: others.map(toSubject),
    isExplicit: explicit !== undefined,
  };
}

export function exportsRouter(namespace: unknown): boolean {
  return functionsIn(namespace, isOurs).size > 0;
}

function named(routers: Map<string, object>, exports: unknown, target: Target): object {
  const { module, exportName } = target;
  const found = routers.get(exportName!);
  if (found) return found;
  const names = [...new Set([...routers.keys(), ...functionsIn(exports, isFactory).keys()])];
  throw new UsageError(
    `${module} exports no router named ${exportName}, and no such function. It has: ${names.join(', ') || 'none'}.`,
  );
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
      document: (options) => documentOf(registry, options),
    };
  }
  const router = (isOurs(value) ? value : routerIn(value as App)) as Router | undefined;
  if (!isOurs(router))
    throw new UsageError('the app has no routes and no middleware.', ...LIKELY_CAUSES);
  return {
    routes: () => router!.routes(),
    explain: (method, url) => router!.explain(method, url),
    check: () => router!.check(),
    syntaxChanges: () => needsOwnCopy('--syntax'),
    document: () => needsOwnCopy('openapi'),
  };
}

function needsOwnCopy(feature: string): never {
  throw new UsageError(
    `${feature} needs the copy of polaris-router that the module uses. Run npx polaris-router.`,
  );
}
