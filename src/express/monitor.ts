import { runRoute } from '../router/dispatch/route';
import type { Next, Request, Response } from '../router/dispatch/http';
import { invoke } from '../router/dispatch/invoke';
import type { Handler } from '../router/registry/handler';
import type { Layer, LayerHit } from '../router/registry/layer';
import type { Monitor } from '../router/registry/observers';
import { arityOf, type RouteHandler } from '../router/registry/route';
import { runnerOf, type StockLayer, type StockRouter } from './stock';
import { LayerFactory } from './layer-factory';

/** The real Express layer through which one of ours is run. */
interface Instrumented {
  readonly monitor: Monitor;
  /** What our layer's `handle` was, so that a replacement is instrumented anew. */
  readonly handle: Handler;
  readonly stock: StockLayer;
  readonly run: Handler;
  readonly showsPath: boolean;
  readonly routeKey: symbol | undefined;
}

/** Runs each layer through a stock one. A route gets that when a request first reaches it. */
export class StockMonitor implements Monitor {
  private builtFactory: LayerFactory | undefined = undefined;
  private hasFailed = false;

  constructor(private readonly createRouter: () => StockRouter) {}

  /**
   * OpenTelemetry also patches the last layer of the app's stack after `app.use`, unless that
   * bears its mark. The stock layer has the patch, so ours gets the mark.
   */
  noteUse(layer: Layer): void {
    const stock = this.instrument(layer)?.stock ?? {};
    for (const mark of Object.getOwnPropertySymbols(stock))
      Reflect.set(layer, mark, Reflect.get(stock, mark));
  }

  callerOf({ owner, source }: LayerHit, taken: string, req: object): Handler | undefined {
    const known = this.instrument(owner);
    if (known === undefined) return undefined;
    if (known.showsPath) known.stock.path = taken;
    if (known.routeKey !== undefined) (req as Record<symbol, unknown>)[known.routeKey] = source;
    return known.run;
  }

  /** For a layer that Express has made itself. */
  pair(layer: Layer, stock: StockLayer): void {
    const run = runnerOf(stock, layer.arity === 4);
    if (!run) return this.giveUp('its layers have no handleRequest or handle_request');
    layer.instrumented = {
      monitor: this,
      handle: layer.handle,
      stock,
      run: stock.keys?.length ? this.showingParams(stock, run) : run,
      showsPath: 'path' in stock,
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
      if (layer.route) this.pair(layer, this.stockRoute(layer));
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
    const runners = new WeakMap<Handler, Handler>();
    const callerOf = (handler: RouteHandler): Handler => {
      const { handle, method = layer.isAppAll ? 'get' : undefined } = handler;
      let run = runners.get(handle);
      if (run === undefined) {
        const own = this.factory.handler(stock.route!, method, handle);
        runners.set(handle, (run = runnerOf(own, arityOf(handler) === 4) ?? handle));
      }
      return run;
    };
    const stock = this.factory.route(layer.declaredPath, (req, res, next) => {
      req.route = layer.route;
      if (layer.handle === layer.declaredHandle) runRoute(layer.route!, req, res, next, callerOf);
      else invoke(layer.handle, undefined, req, res, next);
    });
    return stock;
  }

  /** On Express 4, a firewall reads a layer's params when the router looks for their callbacks. */
  private showingParams(stock: StockLayer, run: Handler): Handler {
    const router = this.factory.stock;
    if (!router.process_params || run.length !== 3) return run;
    return ((req: Request, res: Response, next: Next) =>
      router.process_params!(stock, {}, req, res, (signal) =>
        signal ? next(signal) : run(req, res, next),
      )) as Handler;
  }

  private giveUp(cause: string): void {
    if (this.hasFailed) return;
    this.hasFailed = true;
    process.emitWarning(
      `Routing goes on, but monitoring agents will not see it: this Express cannot be instrumented (${cause}).`,
      { code: 'POLARIS_NOT_INSTRUMENTED' },
    );
  }
}

const monitors = new WeakMap<object, StockMonitor>();

/** One for each Express, so that a router under two others has one set of stock layers. */
export function monitorFor(express: { Router(): unknown }): StockMonitor {
  if (!monitors.has(express))
    monitors.set(express, new StockMonitor(() => express.Router() as StockRouter));
  return monitors.get(express)!;
}
