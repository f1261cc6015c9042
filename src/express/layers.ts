import { oncePer } from '../pattern/maps';
import type { Path } from '../pattern/syntax/read';
import type { Next } from '../router/dispatch/http';
import { isThenable, passRejection } from '../router/dispatch/invoke';
import { pairedLayer } from '../router/registry/foreign';
import { disguisedAs, type Handler } from '../router/registry/handler';
import type { Layer } from '../router/registry/layer';
import type { Pattern } from '../router/table/pattern';
import { callMethod, defineOwn, type StockLayer } from './stock';

// Small changes to Express's own layers, where they must do something that Express does not.

/** What to give Express in place of a path that it would refuse or misread: RegExps that print as the path. */
export function standInFor(path: Path): RegExp | RegExp[] {
  const standIn = (member: unknown): RegExp =>
    Object.assign(/(?!)/, { toString: () => String(member) });
  return Array.isArray(path) ? path.flat(Infinity).map(standIn) : standIn(path);
}

/** Makes a layer that Express has built from a stand-in show and match the path of `layer`. */
export function showPathOf(layer: Layer, stock: StockLayer): void {
  if (stock.route) stock.route.path = layer.declaredPath;
  if ('rawPath' in stock) stock.rawPath = layer.declaredPath;
  if (!stock.matchers) return void Object.assign(stock, { regexp: layer.regexp, keys: layer.keys });
  stock.matchers = layer.patterns.map(matcherFor);
}

/** A pattern of ours as one of the `matchers` of an Express 5 layer. */
export function matcherFor(pattern: Pattern): (path: string) => object | false {
  return (path) => {
    const match = pattern.exec(path);
    return match !== null && { path: match[0], params: pattern.params(match) };
  };
}

/** Whether a `use` layer was made from `path`. Only Express 5.3 keeps the path, so we make another and compare. */
export function isMountedAt(stock: StockLayer, path: unknown, sensitive: boolean): boolean {
  const StockLayer = stock.constructor as new (...args: unknown[]) => StockLayer;
  const twin = new StockLayer(path, { sensitive, strict: false, end: false }, () => {});
  const matchesOwnText = (layer: StockLayer): boolean =>
    Boolean(twin.match.call(Object.create(layer), String(path).replaceAll('%', '')));
  const describe = (layer: StockLayer): string =>
    [layer.regexp, layer.rawPath, layer.slash, matchesOwnText(layer)].join(' ');
  return describe(stock) === describe(twin);
}

/**
 * Makes a handler of `route.all` show the method `get` while it runs. Monitoring agents mistake a
 * handler without a method for middleware, and under Express's own `app.all` every handler has one.
 */
export function showMethodToAgents(layer: StockLayer): void {
  const name = layer.handle_request ? 'handle_request' : 'handleRequest';
  const prototype = Object.getPrototypeOf(layer) as object;
  const value = (...args: unknown[]): unknown =>
    callMethod(prototype, name, Object.create(layer, { method: { value: 'get' } }), args);
  Object.defineProperty(layer, name, { value, writable: true, configurable: true });
}

const EXTENDED = Symbol('polaris-router.extended');
const prototypes = new WeakMap<object, object>();

/**
 * Gives a layer what an adopted app promises beyond its Express. On Express 4 a rejected promise goes
 * to `next`. On Express 5 the layer has the `regexp` and `keys` that route listers look for.
 */
export function extendLayer(layer: StockLayer): void {
  const stock = Object.getPrototypeOf(layer) as StockLayer;
  if (!prototypes.has(stock)) {
    const extended = Object.create(
      stock,
      stock.handle_request ? catching(stock) : LISTED,
    ) as object;
    Object.defineProperty(extended, EXTENDED, {});
    prototypes.set(stock, extended).set(extended, extended);
  }
  Object.setPrototypeOf(layer, prototypes.get(stock)!);
}

/**
 * Wraps `run` so that the route's handlers get `extendLayer` too. This happens on every request,
 * since tools can add entries to `route.stack`. An entry that is a plain object becomes an Express
 * layer.
 */
export function extendingHandlers(layer: StockLayer, run: Handler): Handler {
  const { route } = layer;
  if (!route || !(EXTENDED in layer)) return run;
  return (req, res, next) => {
    for (const entry of route.stack) {
      if (EXTENDED in entry) continue;
      if (entry.handle_request ?? entry.handleRequest) extendLayer(entry);
      else Object.setPrototypeOf(entry, Object.getPrototypeOf(layer) as object);
    }
    run(req, res, next);
  };
}

const LISTED: PropertyDescriptorMap = { regexp: listed('regexp'), keys: listed('keys') };

function listed(name: 'regexp' | 'keys'): PropertyDescriptor & ThisType<StockLayer> {
  return {
    get() {
      return pairedLayer(this)?.[name];
    },
    set(value: unknown) {
      defineOwn(this, name, value);
    },
  };
}

/**
 * Layer methods that pass a rejected promise to `next`, which Express 4 does not do. Tools compare
 * `handle` with their own function, and agents know a layer by its identity, so neither can be
 * replaced for good. The layer has a wrapper in `handle` only until Express calls the wrapper.
 */
function catching(stock: StockLayer): PropertyDescriptorMap {
  const method = (name: string): PropertyDescriptor => ({
    writable: true,
    configurable: true,
    value(this: StockLayer, ...args: unknown[]): void {
      // express-async-errors makes `handle` an accessor, and catches rejections itself.
      if ('handle' in stock) callMethod(stock, name, this, args);
      else runWithWrapper(this, stock, name, args);
    },
  });
  return { handle_request: method('handle_request'), handle_error: method('handle_error') };
}

function runWithWrapper(layer: StockLayer, stock: object, name: string, args: unknown[]): void {
  const { handle } = layer;
  const wrapper = (layer.handle = catchingRejections(handle));
  lent = layer;
  try {
    callMethod(stock, name, layer, args);
  } finally {
    if (layer.handle === wrapper) layer.handle = handle;
    lent = undefined;
  }
}

/** The layer that has a wrapper in `handle` at this moment. */
let lent: StockLayer | undefined;

/** Wraps a handler so that its rejection goes to `next`. */
export const catchingRejections = oncePer((handle: Handler): Handler => {
  // A router catches its own rejections, and agents know it by its `stack`.
  if ('stack' in handle) return handle;
  const wrapper: Handler = disguisedAs(handle, (...args) => {
    if (lent?.handle === wrapper) lent.handle = handle;
    const result = handle(...args);
    if (isThenable(result)) passRejection(result, args.at(-1) as Next);
  });
  return wrapper;
});
