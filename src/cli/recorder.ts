import { join } from 'node:path';
import { toSettings } from '../api/options';
import { routerIn, type App } from '../express/app-router';
import type { StockLayer, StockRouter } from '../express/stock';
import { setCommandHook, type CommandHook } from '../router/registry/sites';
import type { Syntax } from '../pattern/syntax/options';
import type { PatternError } from '../pattern/syntax/pattern-error';
import type { Path } from '../pattern/syntax/read';
import { readPatterns } from '../router/table/read-patterns';
import { splitUseArguments } from '../router/declare/arguments';
import { locate, passOver } from './locate';
import { onEachExpress } from '../express/loading';
import { methodsOfModule, onEachApp, type ExpressModule } from '../express/module';

/** What a stock layer does not keep of its declaration. */
export interface Declaration {
  readonly path: unknown;
  readonly site: ReturnType<CommandHook['locate']>;
}

/** An error from a declaration. The application may catch it, and then lacks routes. */
interface Refusal {
  readonly error: unknown;
  /** The stock router that threw, and the path that it was given. */
  readonly stock?: { readonly router: StockRouter; readonly major: 4 | 5; readonly path: unknown };
}

type Method = (this: never, ...args: unknown[]) => unknown;
type RouterMethods = Record<'use' | 'route', Method>;

/** Takes notes while an application runs on its own Express, which goes on working as it is. */
export class Recorder {
  readonly apps = new Set<App>();
  /** The stock routers that have a layer, each with its Express's major version. */
  readonly routers = new Map<StockRouter, 4 | 5>();
  /** The polaris routers that `express.Router()` has given under `adoptAll` or `polaris-router/register`. */
  readonly swappedRouters = new Set<object>();
  readonly declarations = new WeakMap<StockLayer, Declaration>();
  /** The functions in which Express has wrapped sub-apps. */
  readonly subApps = new Map<object, App>();
  readonly refusals: Refusal[] = [];
  lastDeclaredAt = 0;

  constructor(private readonly entryFile: string) {}

  start(): void {
    setCommandHook({
      locate: () => this.locate(),
      noteRefusal: (error) => void this.refusals.push({ error }),
      noteRouter: (router) => void this.swappedRouters.add(router),
    });
    onEachExpress((express, folder) => this.watch(express, folder));
  }

  /** Suggests `polaris-router/register` if Express 5 has refused a pattern that Express 4 takes. */
  adviceOnRefusals(): string[] {
    const old = this.refusals.find(({ stock }) => stock?.major === 5 && isOnlyExpress4(stock.path));
    if (!old) return [];
    return [
      `Express 5 refuses the pattern ${String(old.stock!.path)}, which Express 4 takes.`,
      'To run such patterns on Express 5, add --import polaris-router/register, to this command and to node.',
    ];
  }

  private locate(): Declaration['site'] {
    this.lastDeclaredAt = Date.now();
    return locate(this.entryFile);
  }

  private watch(express: ExpressModule, folder: string | undefined): void {
    if (folder) passOver(join(folder, 'lib'));
    onEachApp(express, (app) => this.noteApp(app as unknown as App));
    const major = express.application.lazyrouter ? 4 : 5;
    const methods = methodsOfModule(express) as unknown as RouterMethods;
    this.watchDeclarations(methods, 'route', major);
    this.watchDeclarations(methods, 'use', major);
  }

  private watchDeclarations(methods: RouterMethods, name: keyof RouterMethods, major: 4 | 5): void {
    const original = methods[name];
    const declare = (router: StockRouter, args: unknown[]): unknown => {
      const [path, handlers] = name === 'use' ? splitUseArguments(args) : [args[0], []];
      // Our routers call Express's methods on themselves, and report to the hook on their own.
      const isStock = !isOurs(router);
      let result: unknown;
      try {
        result = original.apply(router as never, args);
      } catch (error) {
        if (isStock) this.refusals.push({ error, stock: { router, major, path } });
        throw error;
      }
      if (isMadeGood(this.refusals.at(-1), router, path)) this.refusals.pop();
      if (isStock)
        this.noteLayers(router, major, path, name === 'use' ? handlers.flat(Infinity).length : 1);
      return result;
    };
    methods[name] = function (this: never, ...args) {
      return declare(this, args);
    };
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
    const declaration = { path, site: this.locate() };
    for (const layer of router.stack.slice(-count)) this.declarations.set(layer, declaration);
  }
}

/** Tells a polaris router by its methods, since the module may use another copy of this package. */
export function isOurs(value: unknown): boolean {
  const methods = ['routes', 'explain', 'check'];
  return (
    typeof value === 'function' &&
    methods.every((name) => typeof Reflect.get(value, name) === 'function')
  );
}

/**
 * Whether this package recovered from a refusal, now that Express has accepted `path`. There are
 * two cases. Express refused a pattern, and we gave it a RegExp that prints as the pattern. Or we
 * refused a pattern under `polaris-router/register`, and left it to Express.
 */
function isMadeGood(refusal: Refusal | undefined, router: StockRouter, path: unknown): boolean {
  if (!refusal) return false;
  const members = [path].flat(Infinity);
  if (refusal.stock) {
    const isStandIn = (each: unknown): boolean =>
      each instanceof RegExp && Object.hasOwn(each, 'toString');
    return refusal.stock.router === router && members.some(isStandIn);
  }
  const { pattern } = refusal.error as Partial<PatternError>;
  return (
    isOurs(router) &&
    members.some((each) => (each instanceof RegExp ? each.source : each) === pattern)
  );
}

function isOnlyExpress4(path: unknown): boolean {
  const takes = (syntax: Syntax): boolean => {
    try {
      readPatterns(path as Path, toSettings({ syntax }).routeOptions);
      return true;
    } catch {
      return false;
    }
  };
  return takes('express4') && !takes('express5');
}
