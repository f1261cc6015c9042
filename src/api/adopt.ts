import type { Application } from 'express';
import { appRouterOf, type App, type AppRouter } from '../express/app-router';
import { copyWith } from '../express/copy';
import { StockDeclarations } from '../express/declarations';
import { StockMonitor } from '../express/monitor';
import { methodsOf, type StockRouter } from '../express/stock';
import type { Declarations } from '../router/declare/declarations';
import type { Handler } from '../router/registry/handler';
import { VERBS } from '../router/registry/methods';
import { registryBehind, registryOf, seeThrough } from '../router/registry/mounts';
import { makeAdoptedRouter, toAdoption, type Adoption } from './adoption';
import type { RouterOptions } from './options';
import type { Router } from './types';

interface Adopted {
  adoption: Adoption;
  /** Whether `adopt` has been called on the app, and not only `adoptAll` on its Express. */
  isByName: boolean;
  own?: AppRouter;
  getRouter?: () => unknown;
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
  if (!known) takeOver(app, { adoption: toAdoption(options), isByName: true });
  else if (known.adoption.isRegistered) {
    // `polaris-router/register` must not change what `adopt` does, so the options that it set are dropped.
    const adoption = toAdoption(options);
    if (known.own!.isInUse()) throw inUseError();
    known.own!.reset();
    Object.assign(known, { adoption, isByName: true });
  } else {
    const { options: merged, guards } = toAdoption(options, known.adoption);
    known.isByName = true;
    // The list changes in place, since a router that has been made already reads it.
    known.adoption.guards.splice(0, Infinity, ...guards);
    known.adoption = { ...known.adoption, options: merged };
  }
  return app;
}

/** Adopts an app that Express has just made under `adoptAll` or `polaris-router/register`. */
export function adoptNew(app: Application, adoption: Adoption): void {
  takeOver(app, { adoption: { ...adoption, guards: [...adoption.guards] }, isByName: false });
}

/** The polaris router of an adopted app. */
export function routerOf(app: Application): Router {
  const getRouter = adopted.get(app)?.getRouter;
  if (!getRouter)
    throw new TypeError(
      'routerOf takes an app that adopt has been called on. Make the app with adopt(express()), or start it with node -r polaris-router/register.',
    );
  return getRouter() as Router;
}

function takeOver(app: Application, state: Adopted): void {
  const own = appRouterOf(app);
  if (!own) throw new TypeError('adopt takes an app of Express 4 or 5, as in adopt(express())');
  if (own.isInUse()) throw inUseError();
  const host = app as unknown as App;
  const getRouter = own.replaceWith((stock) => replacement(host, stock, state.adoption));
  const getDeclarations = (): Declarations => registryOf(getRouter()) as Declarations;
  adopted.set(app, Object.assign(state, { own, getRouter }));
  seeThrough(app, getDeclarations);
  joinVerbsOfAll(host, getDeclarations);

  // Express has just wrapped this app in a function, `mounted_app`. A minifier may have changed
  // that name, so we find the wrapper as the parent's last layer.
  host.prependListener('mount', (parent) => {
    const wrapper = registryBehind(parent)?.layers.at(-1);
    if (wrapper && !wrapper.route && String(wrapper.declaredPath) === String(app.mountpath))
      seeThrough(wrapper.untraced, getDeclarations);
  });
}

/**
 * Keeps `app.all` one declaration. Express declares it once for each method, which would rank it as
 * an ordinary route and not as a guard.
 */
function joinVerbsOfAll(app: App, getDeclarations: () => Declarations): void {
  const spellOut = app.all;
  app.all = function all(path, ...args) {
    const declarations = getDeclarations();
    const toHandlers = (): Handler[] => declarations.toHandlers(args, VERBS[0]!);
    if (!(declarations instanceof StockDeclarations)) declarations.route(path, 'all', toHandlers());
    else if (!declarations.settings.isRegistered) declarations.routeAll(path, toHandlers());
    else {
      spellOut.call(this, path, ...args);
      declarations.joinVerbs();
    }
    return this;
  };
}

function replacement(app: App, stock: StockRouter, adoption: Adoption): unknown {
  const { options } = adoption;
  const router = makeAdoptedRouter(
    adoption,
    {
      caseSensitive: options.caseSensitive ?? app.enabled('case sensitive routing'),
      strict: options.strict ?? app.enabled('strict routing'),
    },
    copyWith(methodsOf(stock)),
    new StockMonitor(() => stock),
  );
  const declarations = registryOf(router) as Declarations;
  for (const builtIn of stock.stack.splice(0)) {
    if (declarations instanceof StockDeclarations) declarations.takeLayer(builtIn);
    else declarations.use([builtIn.handle]);
  }
  // A patch of `lazyrouter` may have given the stock router methods of its own.
  const methods = Object.entries(stock).filter(([, value]) => typeof value === 'function');
  return Object.assign(router as object, Object.fromEntries(methods));
}

function inUseError(): Error {
  return new Error(
    'This app already has routes or middleware. Call adopt before the first of them, as in const app = adopt(express()).',
  );
}
