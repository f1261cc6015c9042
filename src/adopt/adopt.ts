import type { Application } from 'express';
import { StockMonitor } from '../monitor/monitor';
import type { StockRouter } from '../monitor/stock';
import { VERBS } from '../registry/methods';
import { registryBehind, registryOf, seeThrough } from '../registry/mounts';
import type { Declarations } from '../router/declarations';
import { noteOuterRules } from '../router/early-warning';
import { toSettings, type RouterOptions } from '../router/options';
import { makeRouter } from '../router/router';
import type { Router } from '../router/api';
import { appRouterOf, type App } from './app-router';

const adopted = new WeakMap<object, () => unknown>();

/**
 * Makes an Express app's own router a polaris router, and gives the app back. Here `inferGuards`
 * and `acrossMounts` are on, the syntax is that of the app's Express, and agents need no `instrument`.
 */
export function adopt<A extends Application>(app: A, options?: RouterOptions): A {
  if (adopted.has(app))
    throw new Error('This app is adopted already. Call adopt once for each app.');
  const own = appRouterOf(app);
  if (!own) throw new TypeError('adopt takes an app of Express 4 or 5, as in adopt(express())');
  if (own.isInUse) {
    throw new Error(
      'This app already has routes or middleware. Call adopt before the first of them, as in const app = adopt(express()).',
    );
  }
  const given: RouterOptions = {
    ...options,
    syntax: options?.syntax ?? `express${own.major}`,
    inferGuards: options?.inferGuards ?? true,
    acrossMounts: options?.acrossMounts ?? true,
  };
  // The router is made later, but a wrong option fails here.
  noteOuterRules(toSettings(given));

  const host = app as unknown as App;
  const getRouter = own.replaceWith((stock) => replacement(host, own.major, stock, given));
  const getDeclarations = (): Declarations => registryOf(getRouter()) as Declarations;
  adopted.set(app, getRouter);
  seeThrough(app, getDeclarations);

  // Express spells `app.all` out verb by verb, which would make it a route and no guard.
  host.all = function all(path, ...args) {
    const declarations = getDeclarations();
    declarations.route(path, 'all', declarations.toHandlers(args, VERBS[0]!));
    declarations.layers.at(-1)!.isAppAll = true;
    return this;
  };
  // The parent has just wrapped this app in a function of its own.
  host.on('mount', (parent) => {
    const wrapper = registryBehind(parent)?.layers.findLast(({ name }) => name === 'mounted_app');
    if (wrapper) seeThrough(wrapper.untraced, getDeclarations);
  });
  return app;
}

/** The polaris router of an adopted app. */
export function routerOf(app: Application): Router {
  const getRouter = adopted.get(app);
  if (!getRouter) throw new TypeError('routerOf takes an app that adopt has been called on');
  return getRouter() as Router;
}

function replacement(app: App, major: 4 | 5, stock: StockRouter, given: RouterOptions): unknown {
  const monitor = new StockMonitor(() => stock);
  const options: RouterOptions = {
    ...given,
    caseSensitive: given.caseSensitive ?? app.enabled('case sensitive routing'),
    strict: given.strict ?? app.enabled('strict routing'),
  };
  const router = makeRouter(options, { major, monitor });
  const declarations = registryOf(router) as Declarations;
  for (const builtIn of stock.stack.splice(0)) {
    declarations.use([builtIn.handle]);
    // An agent has seen this layer already, and must not count it twice.
    if (declarations.settings.monitor === monitor)
      monitor.pair(declarations.layers.at(-1)!, builtIn);
  }
  return router;
}
