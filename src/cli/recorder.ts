import Module from 'node:module';
import { dirname } from 'node:path';
import type { App } from '../express/app-router';
import type { StockLayer, StockRouter } from '../express/stock';
import type { CommandHook } from '../router/registry/sites';
import { splitUseArguments } from '../router/declare/arguments';
import { passOver } from './locate';

/** What a stock layer does not keep of its declaration. */
export interface Declaration {
  readonly path: unknown;
  readonly site: ReturnType<CommandHook['locate']>;
}

type Method = (this: never, ...args: unknown[]) => unknown;

interface Express {
  application: { init: Method; lazyrouter?: unknown };
  Router: { prototype: object };
}

/** Takes notes while an application runs on its own Express, which goes on working as it is. */
export class Recorder {
  readonly apps = new Set<App>();
  /** The stock routers that have a layer, each with its Express's major version. */
  readonly routers = new Map<StockRouter, 4 | 5>();
  /** Those that `express.Router()` has given under `adoptAll`. */
  readonly swappedRouters = new Set<object>();
  readonly declarations = new WeakMap<StockLayer, Declaration>();
  /** The functions in which Express has wrapped sub-apps. */
  readonly subApps = new Map<object, App>();
  private readonly watched = new WeakSet<object>();

  constructor(private readonly hook: CommandHook) {}

  /** `import` also loads the inside of Express through `require`. */
  start(): void {
    const loader = Module as unknown as { _load: Method };
    after(loader, '_load', (_self, [, parent], exported) =>
      this.watch(exported, parent as NodeJS.Module),
    );
    // A preload from NODE_OPTIONS runs even before this.
    for (const loaded of Object.values(require.cache)) this.watch(loaded?.exports, loaded);
  }

  private watch(express: unknown, parent: NodeJS.Module | undefined): void {
    if (!isExpress(express) || this.watched.has(express)) return;
    this.watched.add(express);
    if (parent?.filename && /(?:^|[\\/])express[^\\/]*$/.test(dirname(parent.filename)))
      passOver(dirname(parent.filename));
    after(express.application, 'init', (app) => this.noteApp(app as App));

    const major = express.application.lazyrouter ? 4 : 5;
    const methods = (major === 4 ? express.Router : express.Router.prototype) as Record<
      'use' | 'route',
      Method
    >;
    for (const name of ['route', 'use'] as const)
      onThrow(methods, name, (error) => this.hook.noteRefusal(error));
    after(methods, 'route', (router, [path]) =>
      this.noteLayers(router as StockRouter, major, path, 1),
    );
    after(methods, 'use', (router, args) => {
      const [path, handlers] = splitUseArguments(args);
      this.noteLayers(router as StockRouter, major, path, handlers.flat(Infinity).length);
    });
  }

  private noteApp(app: App): void {
    this.apps.add(app);
    app.on('mount', (parent) => {
      const wrapper = routerIn(parent)?.stack.findLast(({ name }) => name === 'mounted_app');
      if (wrapper) this.subApps.set(wrapper.handle, app);
    });
  }

  private noteLayers(router: StockRouter, major: 4 | 5, path: unknown, count: number): void {
    this.routers.set(router, major);
    const declaration = { path, site: this.hook.locate() };
    for (const layer of router.stack.slice(-count)) this.declarations.set(layer, declaration);
  }
}

export function routerIn(app: App): StockRouter | undefined {
  return app.lazyrouter ? app._router : app.router;
}

function isExpress(exported: unknown): exported is Express {
  const parts = ['application', 'Router', 'request', 'response'];
  return typeof exported === 'function' && parts.every((name) => Object.hasOwn(exported, name));
}

function after<Name extends string>(
  owner: Record<Name, Method>,
  name: Name,
  note: (self: unknown, args: unknown[], result: unknown) => void,
): void {
  const original = owner[name];
  owner[name] = function (this: never, ...args) {
    const result = original.apply(this, args);
    note(this, args, result);
    return result;
  };
}

function onThrow<Name extends string>(
  owner: Record<Name, Method>,
  name: Name,
  note: (error: unknown) => void,
): void {
  const original = owner[name];
  owner[name] = function (this: never, ...args) {
    try {
      return original.apply(this, args);
    } catch (error) {
      note(error);
      throw error;
    }
  };
}
