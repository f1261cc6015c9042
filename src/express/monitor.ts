import { runRoute } from '../router/dispatch/route';
import type { Next, Request, Response } from '../router/dispatch/http';
import { invoke } from '../router/dispatch/invoke';
import type { Handler } from '../router/registry/handler';
import type { Layer, LayerHit } from '../router/registry/layer';
import type { RouteHandler } from '../router/registry/route';
import { isPatched, type StockLayer, type StockRouter } from './stock';
import { LayerFactory } from './layer-factory';
import { extendingHandlers } from './layers';
import { oncePer } from '../pattern/maps';
import type { Monitor } from '../router/registry/settings';

/** The real Express layer through which one of ours is run. */
interface Instrumented {
  readonly monitor: Monitor;
  /** Our layer's `handle` when this record was made. If `handle` is replaced, a new record is made. */
  readonly handle: Handler;
  readonly stock: StockLayer;
  readonly run: Handler;
  /** Express 4, and 5 up to router 2.2, leave a request's match on the layer, where agents read it. */
  readonly showsMatch: boolean;
  readonly routeKey: symbol | undefined;
}

/**
 * Runs each of our layers through an Express layer, since monitoring agents watch only those. In an
 * adopted app the Express layer exists already. For other routers it is made when a request first
 * needs it.
 */
export class StockMonitor implements Monitor {
  private builtFactory: LayerFactory | undefined = undefined;
  private hasFailed = false;

  constructor(private readonly createRouter: () => StockRouter) {}

  callerOf({ owner, source }: LayerHit, taken: string, req: object): Handler | undefined {
    const known = this.instrument(owner);
    if (known === undefined) return undefined;
    if (known.showsMatch) {
      known.stock.path = taken;
      known.stock.params = (req as Request).params;
    }
    if (known.routeKey !== undefined) (req as Record<symbol, unknown>)[known.routeKey] = source;
    return known.run;
  }

  private pair(layer: Layer, stock: StockLayer): void {
    const run = runnerOf(stock);
    if (!run) return this.giveUp('its layers have no handleRequest or handle_request');
    layer.instrumented = {
      monitor: this,
      handle: layer.handle,
      stock,
      run: this.showingParams(stock, extendingHandlers(stock, run)),
      showsMatch: 'path' in stock,
      routeKey: this.factory.routeKeyFor(stock),
    } satisfies Instrumented;
  }

  private get factory(): LayerFactory {
    return (this.builtFactory ??= new LayerFactory(this.createRouter()));
  }

  private instrument(layer: Layer): Instrumented | undefined {
    const known = layer.instrumented as Instrumented | undefined;
    if (known?.monitor === this && known.handle === layer.handle) return known;
    if (this.hasFailed) return undefined;
    try {
      if (layer.stock) this.pair(layer, layer.stock.layer as StockLayer);
      else if (layer.route) this.pair(layer, this.stockRoute(layer));
      else this.pairUses(layer);
    } catch (error) {
      this.giveUp(String(error));
    }
    return this.hasFailed ? undefined : (layer.instrumented as Instrumented);
  }

  private pairUses(layer: Layer): void {
    const { hasPath = true, layers = [layer] } = layer.call ?? {};
    const handles = layers.map(({ handle }) => handle);
    this.factory
      .uses(hasPath ? layer.declaredPath : undefined, handles)
      .forEach((stock, i) => this.pair(layers[i]!, stock));
  }

  private stockRoute(layer: Layer): StockLayer {
    const runners = new WeakMap<RouteHandler, { handle: Handler; run: Handler }>();
    const callerOf = (handler: RouteHandler): Handler => {
      const { handle, method } = handler;
      let known = runners.get(handler);
      if (known?.handle !== handle) {
        const own = this.factory.handler(stock.route!, method, handle);
        runners.set(handler, (known = { handle, run: runnerOf(own) ?? handle }));
      }
      return known.run;
    };
    const stock = this.factory.route(layer.declaredPath, (req, res, next) => {
      req.route = layer.route;
      if (layer.handle === layer.declaredHandle) runRoute(layer.route!, req, res, next, callerOf);
      else invoke(layer.handle, undefined, req, res, next);
    });
    return stock;
  }

  /** On Express 4, a security tool may patch `process_params` to read params, so we call the patch. */
  private showingParams(stock: StockLayer, run: Handler): Handler {
    const router = this.factory.stock;
    if (!isPatched(router, 'process_params') || !stock.keys?.length) return run;
    return (...args) => {
      const [req, res, next] = args.slice(-3) as [Request, Response, Next];
      router.process_params!(stock, {}, req, res, (signal) =>
        signal ? next(signal) : run(...args),
      );
    };
  }

  private giveUp(cause: string): void {
    if (this.hasFailed) return;
    this.hasFailed = true;
    process.emitWarning(
      `Routing goes on, but monitoring agents will not see it: this Express cannot be instrumented (${cause}). Use Express 4.17 to 5, or set instrument: false to stop this warning.`,
      { code: 'POLARIS_NOT_INSTRUMENTED' },
    );
  }
}

/** A function that runs a layer through Express's own methods. It takes what a request handler or an error handler takes. */
function runnerOf(layer: StockLayer): Handler | undefined {
  const run = layer as unknown as Record<string, Handler>;
  if (layer.handleRequest)
    return (a, b, c, d) =>
      d === undefined ? run.handleRequest!(a, b, c) : run.handleError!(a, b, c, d);
  if (layer.handle_request)
    return (a, b, c, d) =>
      d === undefined ? run.handle_request!(a, b, c) : run.handle_error!(a, b, c, d);
  return undefined;
}

/** One monitor for each copy of Express, so that a router mounted in two routers is instrumented once. */
export const monitorFor = oncePer(
  (express: { Router(): unknown }) => new StockMonitor(() => express.Router() as StockRouter),
);
