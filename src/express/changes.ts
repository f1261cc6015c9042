import { printable } from '../pattern/printable';
import type { Layer, StockTwin } from '../router/registry/layer';
import type { Registry } from '../router/registry/registry';
import type { ExpressCopy } from './copy';
import { isPatched, type StockLayer, type StockRouter } from './stock';

/**
 * Our dispatcher takes the place of Express's search for the next layer, so it would ignore a tool
 * that changes what the search reads, such as `layer.regexp`. This class watches one router for
 * such changes.
 */
export class Changes {
  /** Whether Express now routes the router's requests by itself. */
  isHandedBack = false;

  constructor(
    private readonly registry: Registry,
    private readonly router: StockRouter,
    private readonly express: ExpressCopy,
  ) {}

  /** Express reads these two options at each declaration. */
  checkAtDeclaration(): void {
    const { strict, sensitive } = this.registry.settings.routeOptions;
    if (Boolean(this.router.strict) !== strict) this.cannotFollow('router.strict');
    if (Boolean(this.router.caseSensitive) !== sensitive) this.cannotFollow('router.caseSensitive');
  }

  /** `stack` is what `router.stack` gives now. */
  checkAtRequest(stack: unknown): void {
    const { router, registry, express } = this;
    for (const method of express.patched) {
      // In an adopted app the monitor does call a patched `process_params`.
      if (registry.settings.isRegistered || !method.endsWith('.process_params'))
        this.cannotFollow(method);
    }
    if (stack !== registry.stack.view) this.cannotFollow('router.stack');
    if (router.params !== registry.paramCallbacks) this.cannotFollow('router.params');
    if (Boolean(router.mergeParams) !== registry.settings.mergeParams)
      this.cannotFollow('router.mergeParams');
    if (router.process_params !== express.methods.process_params)
      this.cannotFollow('router.process_params');
  }

  /**
   * Looks for changes to one of Express's layers since we last saw it. A new `handle` is the only
   * change that our dispatcher can follow.
   */
  checkLayer(layer: Layer): void {
    const seen = layer.stock!;
    const stock = seen.layer as StockLayer;
    if (stock.handle !== seen.handle) {
      layer.handle = seen.handle = stock.handle;
      layer.retag();
      this.registry.stack.touch();
    }
    if (stock.route !== seen.route) this.cannotFollow('layer.route');
    if (matcherOf(stock) !== seen.matcher || matcherCountOf(stock) !== seen.matcherCount)
      this.cannotFollow(stock.matchers ? 'layer.matchers' : 'layer.regexp or layer.keys');
    if (stock.match === seen.match) return;
    seen.match = stock.match;
    // `checkAtRequest` reports a patch of `Layer.prototype.match`, so it is not reported again here.
    if (isPatched(stock, 'match') && !this.express.patched.includes('Layer.prototype.match'))
      this.cannotFollow('layer.match');
  }

  cannotFollow(changed: string): void {
    this.giveUp(`Some code has changed ${changed}`);
  }

  /**
   * Warns once for each cause. A router made by `polaris-router/register` is handed back to
   * Express, which gives the same answers. An adopted router stays with us, since Express cannot
   * rank routes.
   */
  giveUp(cause: string): void {
    const { causesTold } = this.express;
    if (this.isHandedBack) return;
    this.isHandedBack = this.registry.settings.isRegistered;
    if (causesTold.has(cause)) return;
    causesTold.add(cause);
    const outcome = this.isHandedBack
      ? 'Express now routes the affected routers itself. They answer as before, only without the faster matching, so you need do nothing.'
      : 'It may not work in an adopted app. If the app depends on it, use polaris-router/register in place of adopt or adoptAll.';
    process.emitWarning(printable(`${cause}, which polaris-router cannot follow. ${outcome}`), {
      code: 'POLARIS_PATCHED_EXPRESS',
    });
  }
}

export function twinOf(layer: StockLayer): StockTwin {
  const { route, handle, match } = layer;
  return {
    layer,
    route,
    handle,
    match,
    matcher: matcherOf(layer),
    matcherCount: matcherCountOf(layer),
  };
}

function matcherOf(stock: StockLayer): unknown {
  return stock.matchers === undefined ? stock.regexp : stock.matchers[0];
}

/** How many matchers or keys the layer has, or -1 if it is marked as taking every path. */
function matcherCountOf(stock: StockLayer): number | undefined {
  const { matchers } = stock;
  if (matchers !== undefined) return stock.slash ? -1 : matchers.length;
  return stock.regexp?.fast_slash ? -1 : stock.keys?.length;
}
