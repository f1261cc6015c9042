import type { ReadOptions } from '../pattern/syntax/options';
import type { Pattern } from '../router/table/pattern';
import { SkippedMethods } from './patches';
import type { StockLayer, StockRouter } from './stock';

/** What we know of one copy of Express. An app and its dependencies can have several. */
export class ExpressCopy {
  readonly major: 4 | 5;
  /** The path-to-regexp that this copy loads. Only `polaris-router/register` looks for it. */
  pathToRegexp: unknown = undefined;
  /** What has been warned of, so that an app with many routers gets one warning. */
  readonly causesTold = new Set<string>();
  private readonly skippedIfRegistered = new SkippedMethods();
  private readonly skippedIfAdopted = new SkippedMethods();

  /** `methods` is the prototype of its routers. */
  constructor(readonly methods: StockRouter) {
    this.major = methods.process_params ? 4 : 5;
    const prefix = this.major === 4 ? 'Router' : 'Router.prototype';
    this.skippedIfRegistered.watch(methods, prefix, ['handle', 'process_params']);
    // In an adopted app the monitor calls a patched `process_params`.
    this.skippedIfAdopted.watch(methods, prefix, ['handle']);
  }

  /** How to read a pattern exactly as this Express does. */
  get reading(): NonNullable<ReadOptions['express']> {
    return { pathToRegexp: this.pathToRegexp, omitsStatusCode: this.major === 5 && this.isOlder };
  }

  /** Express 4, or Express 5 before router 2.3. These take the slash that a mount added off any new URL. */
  get isOlder(): boolean {
    return !('listRoutes' in this.methods);
  }

  skipped(isRegistered: boolean): SkippedMethods {
    return isRegistered ? this.skippedIfRegistered : this.skippedIfAdopted;
  }

  /** Express does not export the prototype of its layers, so we take it from those that it makes. */
  noteLayer(layer: StockLayer): void {
    const { route } = layer;
    for (const skipped of [this.skippedIfRegistered, this.skippedIfAdopted]) {
      skipped.watch(layer.constructor.prototype as object, 'Layer.prototype', ['match']);
      if (route) skipped.watch(route.constructor.prototype as object, 'Route.prototype', ASKED);
    }
  }

  /** Whether this Express takes a pattern, and gives it the meaning that we do. */
  reads({ source, options, plain }: Pattern): boolean {
    return (
      options.syntax === `express${this.major}` || typeof source !== 'string' || Boolean(plain)
    );
  }
}

/** What `Router.handle` asks a route, in Express 4 and in 5. */
const ASKED = ['_handles_method', '_options', '_handlesMethod', '_methods'];

const copies = new WeakMap<object, ExpressCopy>();

export function copyWith(methods: StockRouter): ExpressCopy {
  if (!copies.has(methods)) copies.set(methods, new ExpressCopy(methods));
  return copies.get(methods)!;
}
