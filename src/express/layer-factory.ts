import type { Next } from '../router/dispatch/http';
import { isThenable, passRejection } from '../router/dispatch/invoke';
import type { Handler } from '../router/registry/handler';
import type { Path } from '../pattern/syntax/read';
import type { StockLayer, StockRoute, StockRouter } from './stock';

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
    route[verb ? 'get' : 'all'](this.catchingRejections(handle));
    return Object.assign(route.stack.pop()!, { method: verb });
  }

  /** The private symbol under which Express 5.3 keeps a request's pattern for its tracing channel. */
  routeKeyFor(layer: StockLayer): symbol | undefined {
    if (!('rawPath' in layer)) return undefined;
    if (this.routeKey === undefined) {
      // A request that matches nothing comes back at once, with that field restored.
      const req = { method: 'GET', url: '/', headers: {} };
      this.take(() => {
        this.stock.route('/never');
        this.stock.handle(req, {}, () => {});
      });
      const symbols = Object.getOwnPropertySymbols(req);
      this.routeKey =
        symbols.find(({ description }) => description?.includes('matchedRoute')) ?? null;
    }
    return this.routeKey ?? undefined;
  }

  /** Express may refuse a pattern of ours. A RegExp that prints as the pattern then stands in. */
  private withPath(path: Path, declare: (path: unknown) => unknown): StockLayer[] {
    try {
      return this.take(() => declare(path));
    } catch {
      const members = ([path] as unknown[]).flat(Infinity);
      const standIns = members.map((member) =>
        Object.assign(/^/, { toString: () => String(member) }),
      );
      const layers = this.take(() => declare(Array.isArray(path) ? standIns : standIns[0]));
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

  /** Express 4's layers drop what a handler returns. Agents tell handlers by name and length. */
  private catchingRejections(handle: Handler): Handler {
    if (!this.stock.process_params || 'stack' in handle) return handle;
    const wrapper: Handler = (...args) => {
      const result = handle(...args);
      if (isThenable(result)) passRejection(result, args.at(-1) as Next);
    };
    return Object.defineProperties(wrapper, {
      name: { value: handle.name },
      length: { value: handle.length },
    });
  }
}
