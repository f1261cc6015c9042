import { routerIn, type App } from '../express/app-router';
import { check } from '../check/check';
import { explain } from '../check/explain';
import type { Finding } from '../check/finding';
import { routes } from '../check/routes';
import { syntaxChanges } from '../check/syntax-changes';
import {
  documentOf,
  type OpenApiDocument,
  type OpenApiOptions,
} from '../contract/openapi/document';
import { registryBehind, routersBelow } from '../router/registry/mounts';
import type { Router } from '../api/types';
import type { Syntax } from '../pattern/syntax/options';
import { UsageError, type ModuleOptions } from './command';
import { mirrorAll } from './mirror';
import { isOurs, type Recorder } from './recorder';

export interface Loaded {
  /** The exports as `import` gives them; undefined if the module ran as the main one, or is still waiting. */
  readonly exports: unknown;
  /** What the factory returned, if `--export` names one. */
  readonly made: { readonly value: unknown } | undefined;
  readonly recorder: Recorder;
  /** If the module still had work pending: after how many seconds the wait ended. */
  readonly busyAfter: number | undefined;
}

/** The module ran, but there is nothing to report on. The message ends with the likely causes. */
export class NoRoutesError extends UsageError {
  constructor(problem: string) {
    super(
      problem,
      'If it needs settings or a database to get as far as its routes, see what it printed, and use --env-file.',
      'If it exports a function that makes the app, name that with --export.',
      'An Express that is bundled into it, or runs in a child process, is not seen.',
    );
  }
}

/** What the command reports on. */
export interface Subject extends Pick<Router, 'routes' | 'explain' | 'check'> {
  syntaxChanges(syntax: Syntax): Finding[];
  document(options: OpenApiOptions): OpenApiDocument;
}

export interface Subjects {
  readonly chosen: readonly Subject[];
  /** Apps and stock routers that have routes, and that the chosen ones are not seen to mount. */
  readonly others: readonly Subject[];
  /** Whether `--export` or an exported polaris router made the choice. `check` then leaves `others` out. */
  readonly isExplicit: boolean;
}

/**
 * Chooses what to report on. In order of preference: an exported polaris router, an exported app,
 * every app that is not inside another, or an exported stock router.
 */
export function subjectsIn({ exports, made, recorder }: Loaded, options: ModuleOptions): Subjects {
  mirrorAll(recorder);
  const isApp = (value: unknown): boolean => recorder.apps.has(value as App);
  const isSubject = (value: object): boolean =>
    isOurs(value) || isApp(value) || Boolean(registryBehind(value));
  // Under `polaris-router/register` or `adoptAll` every `express.Router()` is ours, but the choice
  // must treat it as a stock router.
  const isOursByChoice = (value: unknown): boolean =>
    isOurs(value) && !recorder.swappedRouters.has(value as object);
  // What a factory gives, such as `{ app, db }`, stands for the exports.
  const exported = functionsIn(made ? { default: made.value } : exports, isSubject);
  const only = (test: (value: unknown) => boolean): Map<string, object> =>
    new Map([...exported].filter(([, value]) => test(value)));

  const explicit =
    options.exportName === undefined
      ? choose(only(isOursByChoice), options)
      : made
        ? exported.get('default')
        : named(exported, exports, options);
  const single = explicit ?? choose(only(isApp), options);
  const apps = single ? [single] : outermostOf([...recorder.apps], []);
  const chosen = apps.length > 0 ? apps : [choose(exported, options) ?? []].flat();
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

export function factoryIn(namespace: unknown, name: string): (() => unknown) | undefined {
  return functionsIn(namespace, isFactory).get(name);
}

/** The exported functions by name, including those of CommonJS, which `import` shows under `default`. */
function functionsIn(
  namespace: unknown,
  isWanted: (value: object) => boolean,
): Map<string, () => unknown> {
  const exported = Object(namespace) as Record<string, unknown>;
  // The methods of an exported app or router are not exports.
  const isRouter = typeof exported.default === 'function' && !isFactory(exported.default);
  const commonJs = isRouter ? {} : (Object(exported.default) as object);
  return new Map(
    [...Object.entries(commonJs), ...Object.entries(exported)].filter(
      (entry): entry is [string, () => unknown] =>
        typeof entry[1] === 'function' && isWanted(entry[1] as object),
    ),
  );
}

/** Apps and routers are functions too, but they have a `use`. */
function isFactory(exported: object): boolean {
  return !('use' in exported);
}

function named(routers: Map<string, object>, exports: unknown, options: ModuleOptions): object {
  const { module, exportName } = options;
  const found = routers.get(exportName!);
  if (found) return found;
  const names = [...new Set([...routers.keys(), ...functionsIn(exports, isFactory).keys()])];
  throw new UsageError(
    `${module} exports no router named ${exportName}, and no such function. It has: ${names.join(', ') || 'none'}.`,
  );
}

function choose(exported: Map<string, object>, { module }: ModuleOptions): object | undefined {
  const distinct = [...new Set(exported.values())];
  if (distinct.length < 2) return distinct[0];
  const usual = exported.get('default') ?? exported.get('router') ?? exported.get('app');
  if (usual) return usual;
  const names = [...exported.keys()].join(', ');
  throw new UsageError(`${module} exports several routers: ${names}. Choose one with --export.`);
}

/**
 * The candidates that are mounted neither in another candidate nor in one of `known`. Those without
 * routes are dropped, unless none has routes.
 */
function outermostOf(candidates: readonly object[], known: readonly object[]): object[] {
  const taken = new Set(known.map(registryBehind));
  for (const each of [...candidates, ...known]) {
    const registry = registryBehind(each);
    for (const below of routersBelow(registry ? [registry] : []))
      if (below !== registry) taken.add(below);
  }
  const outer = candidates.filter((each) => {
    const registry = registryBehind(each);
    // An app without a registry here was adopted by another copy of this package.
    if (!registry)
      return !known.includes(each) && !('parent' in each) && isOurs(routerIn(each as App));
    // An app and its router share a registry, and only the first of them is kept.
    return !taken.has(registry) && registry.layers.length > 0 && taken.add(registry);
  });
  return outer.some(hasRoutes) ? outer.filter(hasRoutes) : outer;
}

function hasRoutes(value: object): boolean {
  const registry = registryBehind(value);
  if (!registry) return true;
  const routers = [registry, ...routersBelow([registry])];
  return routers.some(({ layers }) => layers.some(({ route }) => route));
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
  if (!isOurs(router)) throw new NoRoutesError('the app has no routes and no middleware.');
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
