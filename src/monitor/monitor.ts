import { runRoute } from '../dispatch/chain';
import type { Next, Request, Response } from '../dispatch/http';
import { invoke } from '../dispatch/invoke';
import type { Handler } from '../registry/handler';
import type { Layer, LayerHit } from '../registry/layer';
import type { Monitor } from '../registry/observers';
import { arityOf, servingVerb, type RouteHandler } from '../registry/route';
import { runnerOf, type StockLayer, type StockRouter } from './stock';
import { Workshop } from './workshop';

/** The real Express layer through which one of ours is run. */
interface Twin {
  readonly monitor: Monitor;
  /** What our layer's `handle` was, so that a replacement gets a new twin. */
  readonly handle: Handler;
  readonly stock: StockLayer;
  readonly run: Handler;
  readonly showsPath: boolean;
  readonly routeKey: symbol | undefined;
}

/** Runs each layer through a twin. A route gets its twin when a request first reaches it. */
export class TwinMonitor implements Monitor {
  private builtWorkshop: Workshop | undefined = undefined;
  private hasFailed = false;

  constructor(private readonly createRouter: () => StockRouter) {}

  /**
   * OpenTelemetry also patches the last layer of the app's stack after `app.use`, unless that
   * bears its mark. The twin has the patch, so ours gets the mark.
   */
  noteUse(layer: Layer): void {
    const stock = this.twinOf(layer)?.stock ?? {};
    for (const mark of Object.getOwnPropertySymbols(stock))
      Reflect.set(layer, mark, Reflect.get(stock, mark));
  }

  callerOf({ owner, source }: LayerHit, taken: string, req: object): Handler | undefined {
    const twin = this.twinOf(owner);
    if (twin === undefined) return undefined;
    if (twin.showsPath) twin.stock.path = taken;
    if (twin.routeKey !== undefined) (req as Record<symbol, unknown>)[twin.routeKey] = source;
    return twin.run;
  }

  /** For a layer that Express has made itself. */
  pair(layer: Layer, stock: StockLayer): void {
    const run = runnerOf(stock, layer.arity === 4);
    if (!run) return this.giveUp('its layers have no handleRequest or handle_request');
    layer.twin = {
      monitor: this,
      handle: layer.handle,
      stock,
      run: stock.keys?.length ? this.showingParams(stock, run) : run,
      showsPath: 'path' in stock,
      routeKey: this.workshop.routeKeyFor(stock),
    } satisfies Twin;
  }

  private get workshop(): Workshop {
    return (this.builtWorkshop ??= new Workshop(this.createRouter()));
  }

  private twinOf(layer: Layer): Twin | undefined {
    const twin = layer.twin as Twin | undefined;
    if (twin?.monitor === this && twin.handle === layer.handle) return twin;
    if (this.hasFailed) return undefined;
    try {
      if (layer.route) this.pair(layer, this.routeTwin(layer));
      else this.pairUses(layer);
    } catch (error) {
      this.giveUp(String(error));
    }
    return this.hasFailed ? undefined : (layer.twin as Twin);
  }

  private pairUses(layer: Layer): void {
    const { hasPath = true, layers = [layer] } = layer.call ?? {};
    const handles = layers.map(({ handle }) => handle);
    this.workshop
      .uses(hasPath ? layer.declaredPath : undefined, handles)
      .forEach((stock, i) => this.pair(layers[i]!, stock));
  }

  private routeTwin(layer: Layer): StockLayer {
    const runners = new WeakMap<Handler, Handler>();
    const callerOf = (handler: RouteHandler): Handler => {
      const { handle, method = layer.isAppAll ? 'get' : undefined } = handler;
      let run = runners.get(handle);
      if (run === undefined) {
        const twin = this.workshop.handler(stock.route!, method, handle);
        runners.set(handle, (run = runnerOf(twin, arityOf(handler) === 4) ?? handle));
      }
      return run;
    };
    const stock = this.workshop.route(layer.declaredPath, (req, res, next) => {
      req.route = layer.route;
      if (layer.handle === layer.declaredHandle)
        runRoute(layer.route!, servingVerb(layer.route!, req.method), req, res, next, callerOf);
      else invoke(layer.handle, undefined, req, res, next);
    });
    return stock;
  }

  /** On Express 4, a firewall reads a layer's params when the router looks for their callbacks. */
  private showingParams(stock: StockLayer, run: Handler): Handler {
    const router = this.workshop.stock;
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

const monitors = new WeakMap<object, TwinMonitor>();

/** One for each Express, so that a router under two others has one set of twins. */
export function monitorFor(express: { Router(): unknown }): TwinMonitor {
  if (!monitors.has(express))
    monitors.set(express, new TwinMonitor(() => express.Router() as StockRouter));
  return monitors.get(express)!;
}
