import { routerIn, type App } from '../express/app-router';
import type { StockLayer, StockRouter } from '../express/stock';
import { registryOf, seeThrough } from '../router/registry/mounts';
import type { Registry } from '../router/registry/registry';
import type { Declarations } from '../router/declare/declarations';
import { makeRouter } from '../api/router';
import type { Recorder } from './recorder';

/** `app.all` declares every method that Node knows, which no one does by hand. */
const VERBS_OF_APP_ALL = 25;

/**
 * Inspection reads only polaris routers, so each stock router and app gets a polaris copy in the order
 * of declaration. The copy has the options of `adopt`, so that `check` can tell what a switch would change.
 */
export function mirrorAll(recorder: Recorder): void {
  const mirrors = new Map<unknown, unknown>();

  function mirrorOf(stock: StockRouter): unknown {
    const major = recorder.routers.get(stock);
    if (!major || mirrors.has(stock)) return mirrors.get(stock) ?? stock;
    const { caseSensitive, strict, mergeParams } = stock;
    const router = makeRouter(
      {
        caseSensitive,
        strict,
        mergeParams,
        syntax: `express${major}`,
        order: 'registration',
        acrossMounts: true,
        inferGuards: true,
      },
      { major, monitor: undefined, guards: [] },
    );
    mirrors.set(stock, router);
    const mirror = registryOf(router) as Declarations;
    for (const layer of stock.stack) copy(layer, mirror);
    for (const [name, callbacks] of Object.entries(stock.params))
      for (const callback of callbacks) mirror.addParamCallback(name, callback);
    return router;
  }

  function copy(layer: StockLayer, mirror: Declarations): void {
    const declaration = recorder.declarations.get(layer);
    if (!declaration) return void mirror.stack.view.push(layer);
    if (layer.route) {
      const route = mirror.route(declaration.path) as unknown as Record<
        string,
        (handle: unknown) => void
      >;
      for (const { method = 'all', handle } of withAll(layer.route.stack)) route[method]!(handle);
    } else {
      const handle = (layer.handle as { __original?: unknown }).__original ?? layer.handle;
      mirror.use([declaration.path, mirrorOf(handle as StockRouter)]);
    }
    mirror.layers.at(-1)!.site = declaration.site;
  }

  const behindApp = (app: App) => (): Registry | undefined => {
    const router = routerIn(app);
    return router && registryOf(mirrorOf(router));
  };
  for (const router of recorder.routers.keys())
    seeThrough(router, () => registryOf(mirrorOf(router)));
  for (const app of recorder.apps) seeThrough(app, behindApp(app));
  for (const [wrapper, app] of recorder.subApps) seeThrough(wrapper, behindApp(app));
}

/** Turns the handlers that `app.all` has repeated for every method back into those of one `all`. */
function withAll(stack: readonly StockLayer[]): Pick<StockLayer, 'method' | 'handle'>[] {
  if (new Set(stack.map(({ method }) => method)).size < VERBS_OF_APP_ALL) return [...stack];
  return stack.filter(({ method }) => method === 'get').map(({ handle }) => ({ handle }));
}
