import type { Application } from 'express';
import type { StockRouter } from './stock';

/** What we rely on in the `express` module. */
export interface ExpressModule {
  application: Application & { init(this: Application): void; lazyrouter?: unknown };
  Router: (options?: unknown) => unknown;
}

export interface Takeover {
  onApp(app: Application): void;
  createRouter(options: unknown): object;
}

// The mark is a registered symbol, so that two copies of this package do not both take over one Express.
const TAKEN = Symbol.for('polaris-router.taken');

export function isExpressModule(exported: unknown): exported is ExpressModule {
  return (
    typeof exported === 'function' &&
    ['application', 'Router', 'request', 'response'].every((name) => Object.hasOwn(exported, name))
  );
}

export function isTakenOver(module: ExpressModule): boolean {
  return TAKEN in module;
}

/** The prototype of this Express's routers. In Express 4 that is `express.Router` itself. */
export function methodsOfModule(module: ExpressModule): StockRouter {
  const taken = Reflect.get(module, TAKEN) as StockRouter | undefined;
  return taken ?? (module.application.lazyrouter ? module.Router : module.Router.prototype);
}

/** Calls `onApp` with each app that this Express makes from now on. */
export function onEachApp({ application }: ExpressModule, onApp: Takeover['onApp']): void {
  const { init } = application;
  application.init = function () {
    init.call(this);
    onApp(this);
  };
}

/** Hooks the making of apps and of routers. */
export function takeOverModule(module: ExpressModule, takeover: Takeover): void {
  const { application, Router: stock } = module;
  Object.defineProperty(module, TAKEN, { value: methodsOfModule(module) });
  onEachApp(module, takeover.onApp);
  // With a proxy, a tool that patches `express.Router` still patches the original, whose methods we call.
  module.Router = new Proxy(stock, {
    apply: (_stock, _this, [options]) => takeover.createRouter(options),
    construct: (_stock, args, subclass) =>
      subclass === module.Router || application.lazyrouter
        ? takeover.createRouter(args[0])
        : (Reflect.construct(stock, args, subclass) as object),
  });
}
