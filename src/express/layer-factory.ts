import { nameOf, type Handler } from '../router/registry/handler';
import type { Path } from '../pattern/syntax/read';
import { catchingRejections, standInFor } from './layers';
import { callMethod, type StockLayer, type StockRoute, type StockRouter } from './stock';

/**
 * Makes real Express layers, by declaring them on a stock router that is never matched against.
 * An agent sees each declaration there as it would see the application's.
 */
export class LayerFactory {
  private routeKey: symbol | null | undefined = undefined;

  constructor(readonly stock: StockRouter) {}

  uses(path: Path | undefined, handles: readonly Handler[]): StockLayer[] {
    const { stock } = this;
    const guarded = handles.map((handle) => this.catchingRejections(handle));
    if (path === undefined) return this.take(() => stock.use(...guarded));
    return this.withPath(path, (given) => stock.use(given, ...guarded));
  }

  /** A route's layer that hands the request to `dispatch`. */
  route(path: Path, dispatch: StockLayer['handleRequest']): StockLayer {
    const [layer] = this.withPath(path, (given) => this.stock.route(given));
    const only = { handleRequest: dispatch, handle_request: dispatch };
    Object.assign(layer!.route!, { path, stack: [only] });
    return layer!;
  }

  /** The layer of one of a route's handlers. `verb` is undefined for `all`. */
  handler(route: StockRoute, verb: string | undefined, handle: Handler): StockLayer {
    const { length } = route.stack;
    callMethod(route, verb ?? 'all', route, [this.catchingRejections(handle)]);
    // A patch may have declared more than the handler, but a polaris route runs only its own handlers.
    const added = route.stack.splice(length);
    return added.findLast(({ name }) => name === nameOf(handle)) ?? added.at(-1)!;
  }

  /** The private symbol under which Express 5.3 keeps a request's pattern for its tracing channel. */
  routeKeyFor(layer: StockLayer): symbol | undefined {
    if (!('rawPath' in layer)) return undefined;
    if (this.routeKey === undefined) {
      // Express sets the symbol even on a request that matches nothing, so a dummy request reveals it.
      const req = { method: 'GET', url: '/', headers: {} };
      this.take(() => {
        this.stock.stack.push({ match: () => false } as unknown as StockLayer);
        this.stock.handle(req, {}, () => {});
      });
      const symbols = Object.getOwnPropertySymbols(req);
      this.routeKey =
        symbols.find(({ description }) => description?.includes('matchedRoute')) ?? null;
    }
    return this.routeKey ?? undefined;
  }

  /** Declares with `path`, or with a stand-in RegExp if Express refuses the pattern. */
  private withPath(path: Path, declare: (path: unknown) => unknown): StockLayer[] {
    try {
      return this.take(() => declare(path));
    } catch {
      const layers = this.take(() => declare(standInFor(path)));
      for (const layer of layers) if ('rawPath' in layer) layer.rawPath = path;
      return layers;
    }
  }

  private take(declare: () => unknown): StockLayer[] {
    const { stack } = this.stock;
    const before = stack.length;
    declare();
    return stack.splice(before);
  }

  private catchingRejections(handle: Handler): Handler {
    return this.stock.process_params ? catchingRejections(handle) : handle;
  }
}
