import type { Handler } from '../dispatch/http';
import { routeLayer, type Layer } from '../registry/layer';
import { VERBS } from '../registry/methods';
import { runningOrder } from '../order/order';
import { looksLikeGuard, warnOfOvertaken } from '../order/overtaken';
import { Registry, mountedRegistry } from '../registry/registry';
import { Route, appendHandler } from '../registry/route';
import { samplePaths } from '../inspect/samples';
import type { Path } from '../syntax/read';
import type { Pattern } from '../table/pattern';
import { readPatterns } from '../table/read-patterns';
import { checkParamArguments, splitUseArguments, toHandlers, toPath } from './arguments';
import { MountLayer } from './mount-layer';

type ParamFactory = (name: string, option: unknown) => unknown;

/** Turns the arguments of a router's methods into layers. Each checks all before it changes anything. */
export class Declarations extends Registry {
  /** The methods that have a route which looks like a guard. */
  private readonly watchedMethods = new Set<string>();
  private readonly paramFactories: ParamFactory[] = [];

  use(args: readonly unknown[]): void {
    const [given, rest] = splitUseArguments(args);
    const { mountOptions } = this.settings;
    const handlers = toHandlers(rest, 'use', this.settings);
    const path = toPath(given, mountOptions);
    for (const handler of handlers) {
      const layer = new MountLayer(this.nextIndex, path, readPatterns(path, mountOptions), handler);
      this.add(layer);
      if (mountedRegistry(layer)) this.warnEarly(layer, 'all');
    }
  }

  /** `router.route(path)`, or with a verb `router.get(path, ...args)` and its like. */
  route(path: unknown, verb?: string, args: readonly unknown[] = []): Route {
    const patterns = this.readRoutePath(path);
    const handlers = verb ? toHandlers(args, verb, this.settings) : [];
    const route = new DeclaredRoute(path as Path, this);
    for (const handler of handlers) appendHandler(route, verb!, handler);
    const layer = routeLayer(this.nextIndex, patterns, route);
    this.add(layer);
    if (verb) this.warnEarly(layer, verb);
    return route;
  }

  /** `route.get(...args)` and its like. */
  extend(route: Route, verb: string, args: readonly unknown[]): void {
    for (const handler of toHandlers(args, verb, this.settings))
      appendHandler(route, verb, handler);
    let layer = this.layerOf(route);
    if (layer) {
      this.update(layer);
    } else {
      // A route that `remove` has emptied comes back as a new declaration.
      layer = routeLayer(this.nextIndex, this.readRoutePath(route.path), route);
      this.add(layer);
    }
    this.warnEarly(layer, verb);
  }

  param(name: unknown, callback: unknown): void {
    if (this.settings.likeExpress4)
      return this.express4Param(name as string | ParamFactory, callback);
    checkParamArguments(name, callback);
    this.addParamCallback(name, callback as Handler);
  }

  /** Express 4 still takes `param(factory)` and `param(':name', …)`. */
  private express4Param(given: string | ParamFactory, option: unknown): void {
    if (typeof given === 'function') return void this.paramFactories.push(given);
    const name = given[0] === ':' ? given.slice(1) : given;
    const callback = this.paramFactories.reduce(
      (made, factory) => factory(name, made) || made,
      option,
    );
    if (typeof callback !== 'function')
      throw new Error(`invalid param() call for ${name}, got ${callback}`);
    this.addParamCallback(name, callback as Handler);
  }

  private readRoutePath(path: unknown): Pattern[] {
    const { routeOptions } = this.settings;
    return readPatterns(toPath(path, routeOptions), routeOptions);
  }

  /** Dispatch would warn too, but only once a request has already gone past the overtaken route. */
  private warnEarly(layer: Layer, verb: string): void {
    if (this.settings.order === 'registration') return;
    const declared = verb.toUpperCase();
    for (const method of this.watchedMethods) {
      if (declared !== 'ALL' && declared !== method) continue;
      for (const path of samplePaths(layer)) {
        warnOfOvertaken(runningOrder(this.table, 'specificity', method, path), method);
      }
    }
    if (looksLikeGuard(layer, declared)) this.watchedMethods.add(declared);
  }
}

/** A route with the methods that add handlers to it. */
class DeclaredRoute extends Route {
  // Really private, so that `res.json(req.route)` does not reach the whole router.
  readonly #declarations: Declarations;

  constructor(path: Path, declarations: Declarations) {
    super(path);
    this.#declarations = declarations;
  }

  static {
    for (const verb of [...VERBS, 'all']) {
      function declare(this: DeclaredRoute, ...args: unknown[]): DeclaredRoute {
        this.#declarations.extend(this, verb, args);
        return this;
      }
      Object.assign(this.prototype, { [verb]: declare });
    }
  }
}
