import type { Application } from 'express';
import { StockMonitor } from '../express/monitor';
import type { StockRouter } from '../express/stock';
import { VERBS } from '../router/registry/methods';
import { registryBehind, registryOf, seeThrough } from '../router/registry/mounts';
import type { Router } from './types';
import type { Declarations } from '../router/declare/declarations';
import type { RouterOptions } from './options';
import { makeRouter } from './router';
import { toAdoption, withDefaults, type Adoption } from './adoption';
import { appRouterOf, type App } from '../express/app-router';

interface Adopted {
  adoption: Adoption;
  /** Whether `adopt` has been called on it, and not only `adoptAll` on its Express. */
  isByName: boolean;
  router?: () => unknown;
}

const adopted = new WeakMap<object, Adopted>();

/**
 * Makes an Express app's own router a polaris router, and gives the app back. Here `inferGuards`
 * and `acrossMounts` are on, the syntax is that of the app's Express, and agents need no `instrument`.
 */
export function adopt<A extends Application>(app: A, options?: RouterOptions): A {
  const known = adopted.get(app);
  if (known?.isByName)
    throw new Error('This app is adopted already. Call adopt once for each app.');
  if (known) {
    const { options: merged, guards } = toAdoption(options, known.adoption);
    known.isByName = true;
    // In place, since a router that has been made already reads this list.
    known.adoption.guards.splice(0, Infinity, ...guards);
    known.adoption = { ...known.adoption, options: merged };
  } else takeOver(app, { adoption: toAdoption(options), isByName: true });
  return app;
}

/** For each app that an adopted Express makes. */
export function adoptNew(app: Application, adoption: Adoption): void {
  takeOver(app, { adoption: { ...adoption, guards: [...adoption.guards] }, isByName: false });
}

function takeOver(app: Application, state: Adopted): void {
  const own = appRouterOf(app);
  if (!own) throw new TypeError('adopt takes an app of Express 4 or 5, as in adopt(express())');
  if (own.isInUse) {
    throw new Error(
      'This app already has routes or middleware. Call adopt before the first of them, as in const app = adopt(express()).',
    );
  }
  const host = app as unknown as App;
  const getRouter = own.replaceWith((stock) => replacement(host, own.major, stock, state.adoption));
  const getDeclarations = (): Declarations => registryOf(getRouter()) as Declarations;
  adopted.set(app, Object.assign(state, { router: getRouter }));
  seeThrough(app, getDeclarations);

  // Express spells `app.all` out verb by verb, which would make it a route and no guard.
  host.all = function all(path, ...args) {
    const declarations = getDeclarations();
    declarations.route(path, 'all', declarations.toHandlers(args, VERBS[0]!));
    declarations.layers.at(-1)!.isAppAll = true;
    return this;
  };
  // The parent has just wrapped this app in a function of its own, whose name a minifier may have changed.
  host.prependListener('mount', (parent) => {
    const wrapper = registryBehind(parent)?.layers.at(-1);
    if (wrapper && !wrapper.route && String(wrapper.declaredPath) === String(app.mountpath))
      seeThrough(wrapper.untraced, getDeclarations);
  });
}

/** The polaris router of an adopted app. */
export function routerOf(app: Application): Router {
  const getRouter = adopted.get(app)?.router;
  if (!getRouter) throw new TypeError('routerOf takes an app that adopt has been called on');
  return getRouter() as Router;
}

function replacement(app: App, major: 4 | 5, stock: StockRouter, adoption: Adoption): unknown {
  const { options, guards, onUse } = adoption;
  const monitor = new StockMonitor(() => stock);
  const router = makeRouter(
    {
      ...withDefaults(options, major),
      caseSensitive: options.caseSensitive ?? app.enabled('case sensitive routing'),
      strict: options.strict ?? app.enabled('strict routing'),
    },
    { major, monitor, isApp: true, guards, onUse },
  );
  const declarations = registryOf(router) as Declarations;
  for (const builtIn of stock.stack.splice(0)) {
    declarations.use([builtIn.handle]);
    // An agent has seen this layer already, and must not count it twice.
    if (declarations.settings.monitor === monitor)
      monitor.pair(declarations.layers.at(-1)!, builtIn);
  }
  return router;
}
