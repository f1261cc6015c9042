import type { StockRouter } from './stock';

/** What we rely on in an Express app. */
export interface App {
  (...args: unknown[]): unknown;
  enabled(setting: string): boolean;
  on(event: 'mount', listener: (parent: App) => void): unknown;
  prependListener: App['on'];
  all(path: unknown, ...handlers: unknown[]): unknown;
  /** Express 4 makes `_router` in `lazyrouter`. Express 5 makes `router` in its getter. */
  lazyrouter?(): void;
  _router?: StockRouter;
  router?: StockRouter;
}

/** An app's own router, which each version of Express keeps in its own way. */
export interface AppRouter {
  readonly major: 4 | 5;
  /** Whether the application has already declared something there. */
  readonly isInUse: boolean;
  /**
   * Puts in what `replace` makes of the app's stock router, when the app first asks for a router:
   * that is when Express reads its settings. Gives the function that asks.
   */
  replaceWith(replace: (stock: StockRouter) => unknown): () => unknown;
}

/** Undefined for anything that is not built as Express 4 or 5 builds an app. */
export function appRouterOf(given: unknown): AppRouter | undefined {
  const app = given as App;
  const hasMethod = (name: string): boolean => typeof Reflect.get(app, name) === 'function';
  if (typeof app !== 'function' || !['handle', 'enabled', 'on', 'use', 'all'].every(hasMethod))
    return undefined;
  return hasMethod('lazyrouter') ? express4Router(app) : express5Router(app);
}

function express4Router(app: App): AppRouter | undefined {
  const lazyrouter = app.lazyrouter!;
  const trial = Object.create(app, { _router: { value: undefined, writable: true } }) as App;
  lazyrouter.call(trial);
  if (!isStockRouter(trial._router)) return undefined;
  // Every Express 4 router of an app begins with the layers `query` and `expressInit`.
  const builtIn = trial._router.stack.length;
  return {
    major: 4,
    isInUse: app._router !== undefined && isInUse(app._router, builtIn),
    replaceWith(replace) {
      delete app._router;
      app.lazyrouter = () => {
        if (app._router) return;
        lazyrouter.call(app);
        app._router = replace(app._router!) as StockRouter;
      };
      return () => (app.lazyrouter!(), app._router);
    },
  };
}

function express5Router(app: App): AppRouter | undefined {
  const descriptor = Object.getOwnPropertyDescriptor(app, 'router');
  const stock = descriptor?.get && descriptor.configurable ? app.router : undefined;
  if (!isStockRouter(stock)) return undefined;
  return {
    major: 5,
    isInUse: isInUse(stock, 0),
    replaceWith(replace) {
      let router: unknown;
      const get = (): unknown => (router ??= replace(stock));
      Object.defineProperty(app, 'router', { ...descriptor, get });
      return get;
    },
  };
}

function isStockRouter(router: StockRouter | undefined): router is StockRouter {
  return typeof router?.route === 'function' && Array.isArray(router.stack);
}

function isInUse({ stack, params }: StockRouter, builtIn: number): boolean {
  return stack.length > builtIn || Object.keys(params ?? {}).length > 0;
}
