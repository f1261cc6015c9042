import { isRouter, type StockRouter } from './stock';

/** What we rely on in an Express app. */
export interface App {
  (...args: unknown[]): unknown;
  enabled(setting: string): boolean;
  on(event: 'mount', listener: (parent: App) => void): unknown;
  prependListener: App['on'];
  all(path: unknown, ...handlers: unknown[]): unknown;
  /** The app that this one is mounted on. */
  parent?: App;
  /** Express 4 makes `_router` in `lazyrouter`. Express 5 makes `router` in its getter. */
  lazyrouter?(): void;
  _router?: StockRouter;
  router?: StockRouter;
}

/** An app's own router, which each version of Express keeps in its own way. */
export interface AppRouter {
  /** Whether the application has already declared something there. */
  isInUse(): boolean;
  /** Drops the router, so that the app makes another when it next needs one. */
  reset(): void;
  /**
   * When the app first asks for its router, gives it `replace(stock)` in place of the stock router.
   * The swap waits because Express reads the app's settings only then. Returns a function that gets
   * the app's router, and makes it if need be.
   */
  replaceWith(replace: (stock: StockRouter) => unknown): () => unknown;
}

/** On Express 4, reading `app.router` throws. */
export function routerIn(app: App | undefined): StockRouter | undefined {
  return app?.lazyrouter ? app._router : app?.router;
}

/** The router of the outermost app that a request is in. */
export function outermostRouterOf(req: object): StockRouter | undefined {
  let { app } = req as { app?: App };
  while (app?.parent) app = app.parent;
  return routerIn(app);
}

/** Undefined for anything that is not built as Express 4 or 5 builds an app. */
export function appRouterOf(given: unknown): AppRouter | undefined {
  const app = given as App;
  const hasMethod = (name: string): boolean => typeof Reflect.get(app, name) === 'function';
  if (typeof app !== 'function' || !['handle', 'enabled', 'on', 'use', 'all'].every(hasMethod))
    return undefined;
  return hasMethod('lazyrouter') ? express4Router(app) : express5Router(app);
}

function express4Router(app: App): AppRouter {
  const lazyrouter = app.lazyrouter!;
  const reset = (): void => void delete app._router;
  return {
    // Express 4 begins an app's router with the layers `query` and `expressInit`.
    isInUse: () => app._router !== undefined && isInUse(app._router, 2),
    reset,
    replaceWith(replace) {
      reset();
      app.lazyrouter = function (this: App) {
        const isNew = !this._router;
        lazyrouter.call(this);
        if (isNew) this._router = replace(this._router!) as StockRouter;
      };
      return () => (app.lazyrouter!(), app._router);
    },
  };
}

function express5Router(app: App): AppRouter | undefined {
  const descriptor = Object.getOwnPropertyDescriptor(app, 'router');
  const stock = descriptor?.get && descriptor.configurable ? app.router : undefined;
  if (!isRouter(stock)) return undefined;
  let router: StockRouter | undefined;
  return {
    isInUse: () => isInUse(router ?? stock, 0),
    reset: () => (router = undefined),
    replaceWith(replace) {
      const get = (): unknown => (router ??= replace(stock) as StockRouter);
      Object.defineProperty(app, 'router', { ...descriptor, get });
      return get;
    },
  };
}

function isInUse({ stack, params }: StockRouter, builtIn: number): boolean {
  return stack.length > builtIn || Object.keys(params ?? {}).length > 0;
}
