import { DESCRIBES, GUARDS, NAMES, isNote, type Handler, type Marked } from '../registry/handler';
import { Layer, routeLayer, type RouteNote } from '../registry/layer';
import { registryOf } from '../registry/mounts';
import { Registry } from '../registry/registry';
import { appendHandler } from '../registry/route';
import type { Settings } from '../registry/settings';
import { witness } from '../registry/sites';
import type { ReadOptions } from '../../pattern/syntax/options';
import type { Path } from '../../pattern/syntax/read';
import type { Pattern } from '../table/pattern';
import { readPatterns } from '../table/read-patterns';
import { printable } from '../../pattern/printable';
import { checkParamArguments, splitUseArguments, toHandlers, toPath } from './arguments';
import { EarlyWarning } from './early-warning';
import { Route, type RouteOwner } from './route';
import { noteGuardLists, warnOfColon, warnOfDoubts, warnOfMisplacedGuard } from './warnings';

type ParamFactory = (name: string, option: unknown) => unknown;

/** Turns the arguments of a router's methods into layers. Each checks all before it changes anything. */
export class Declarations extends Registry implements RouteOwner {
  private readonly earlyWarning = new EarlyWarning(this);
  private readonly paramFactories: ParamFactory[] = [];
  private hasGuardMarks = false;

  constructor(
    settings: Settings,
    private readonly onUse?: (handle: Handler) => void,
  ) {
    super(settings);
    noteGuardLists(this);
  }

  use(args: readonly unknown[]): void {
    const [given, rest] = splitUseArguments(args);
    const { mountOptions, monitor } = this.settings;
    const handlers = this.toHandlers(rest, 'use');
    if (handlers.some((handle: Marked) => handle[NAMES] !== undefined))
      throw new TypeError('named() goes on a route, not in use');
    const path = toPath(given, mountOptions);
    const layers = handlers.map(
      (handler, i) => new Layer(this.nextIndex + i, path, read(path, mountOptions), handler),
    );
    const call = { hasPath: rest !== args, layers };
    for (const layer of layers) {
      layer.call = call;
      layer.isRouter = registryOf(layer.handle) !== undefined;
    }
    for (const layer of layers) {
      this.add(layer);
      if (monitor) monitor.noteUse(layer);
      this.earlyWarning.note(layer, 'all');
      this.onUse?.(layer.handle);
    }
  }

  override add(layer: Layer): void {
    super.add(layer);
    warnOfDoubts(layer.patterns);
  }

  /** `router.route(path)`, or with a verb `router.get(path, ...args)` and its like. */
  route(path: unknown, verb?: string, args: readonly unknown[] = []): Route {
    const patterns = this.readRoutePath(path);
    const handlers = verb ? this.toHandlers(args, verb) : [];
    const route = new Route(path as Path);
    const notes = verb ? append(route, verb, handlers) : undefined;
    const layer = routeLayer(this.nextIndex, patterns, route);
    layer.notes = notes;
    Route.attach(route, this, layer);
    this.add(layer);
    if (verb) this.review(layer, verb, handlers);
    return route;
  }

  /** `route.get(...args)` and its like. */
  extend(route: Route, known: Layer | undefined, verb: string, args: readonly unknown[]): Layer {
    const from = route.stack.length;
    const handlers = this.toHandlers(args, verb);
    const notes = append(route, verb, handlers);
    // A route that `remove` has emptied comes back as a new declaration.
    const layer = known ?? routeLayer(this.nextIndex, this.readRoutePath(route.path), route);
    if (notes) layer.notes = [...(layer.notes ?? []), ...notes];
    if (known) this.update(layer, from);
    else this.add(layer);
    this.review(layer, verb, handlers);
    return layer;
  }

  removeRoutes(verb: string | undefined, path: Path): boolean {
    return this.remove(verb, path, (route, layer) => Route.attach(route, this, layer));
  }

  param(name: unknown, callback: unknown): void {
    const { paramShorthands, express4Arguments } = this.settings.quirks;
    if (paramShorthands && typeof name === 'function')
      return void this.paramFactories.push(name as ParamFactory);
    if (!express4Arguments && this.paramFactories.length === 0) checkParamArguments(name, callback);
    const given = name as string;
    const bare = paramShorthands && given[0] === ':' ? given.slice(1) : given;
    const made = this.paramFactories.reduce((last, make) => make(bare, last) || last, callback);
    if (typeof made !== 'function')
      throw new Error(printable(`invalid param() call for ${bare}, got ${made}`));
    if (bare[0] === ':') warnOfColon(bare);
    this.addParamCallback(bare, made as Handler);
  }

  toHandlers(args: readonly unknown[], verb: string): Handler[] {
    return toHandlers(args, verb, this.settings.quirks.express4Arguments);
  }

  private review(route: Layer, verb: string, added: readonly Marked[]): void {
    this.hasGuardMarks ||= added.some((handle) => handle[GUARDS]);
    if (this.hasGuardMarks) warnOfMisplacedGuard(route);
    this.earlyWarning.note(route, verb);
  }

  private readRoutePath(path: unknown): Pattern[] {
    const { routeOptions } = this.settings;
    return read(toPath(path, routeOptions), routeOptions);
  }
}

function read(path: Path, options: ReadOptions): Pattern[] {
  try {
    return readPatterns(path, options);
  } catch (error) {
    witness()?.noteRefusal(error);
    throw error;
  }
}

/** Gives the notes that stood among the handlers, if any did. */
function append(route: Route, verb: string, handlers: readonly Marked[]): Layer['notes'] {
  let notes: RouteNote[] | undefined;
  for (const handler of handlers) {
    if (isNote(handler))
      (notes ??= []).push({
        name: handler[NAMES],
        operation: handler[DESCRIBES],
        verb: verb === 'all' ? undefined : verb,
      });
    else appendHandler(route, verb, handler);
  }
  return notes;
}
