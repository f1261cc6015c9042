import { DESCRIBES, GUARDS, NAMES, isNote, type Handler, type Marked } from '../registry/handler';
import { Layer, routeLayer, type RouteNote } from '../registry/layer';
import { registryOf } from '../registry/mounts';
import { Registry } from '../registry/registry';
import { appendHandler } from '../registry/route';
import type { Settings } from '../registry/settings';
import { commandHook } from '../registry/sites';
import type { ReadOptions } from '../../pattern/syntax/options';
import type { Path } from '../../pattern/syntax/read';
import type { Pattern } from '../table/pattern';
import { readPatterns } from '../table/read-patterns';
import { printable } from '../../pattern/printable';
import type { Request } from '../dispatch/http';
import { checkParamArguments, splitUseArguments, toHandlers, toPath } from './arguments';
import { EarlyWarning } from './early-warning';
import { Route, type RouteOwner } from './route';
import { noteGuardLists, warnOfColon, warnOfDoubts, warnOfMisplacedGuard } from './warnings';

type ParamFactory = (name: string, option: unknown) => unknown;

/** Turns the arguments of a router's methods into layers. A call that fails declares nothing. */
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

  /** Called before each request enters the router. Gives Express's own `handle` if that must route the request. */
  beforeRequest(_req: Request): Handler | undefined {
    return undefined;
  }

  /**
   * Returns undefined, for which `router.use` returns the router. A subclass may return another
   * value to use instead. The same goes for `route` with a verb.
   */
  use(args: readonly unknown[]): unknown {
    const [given, rest] = splitUseArguments(args);
    const { mountOptions } = this.settings;
    const handlers = this.toHandlers(rest, 'use');
    refuseNames(handlers);
    const path = toPath(given, mountOptions);
    const layers = handlers.map(
      (handler, i) => new Layer(this.nextIndex + i, path, read(path, mountOptions), handler),
    );
    const call = { hasPath: rest !== args, layers };
    for (const layer of layers) layer.call = call;
    for (const layer of layers) this.addUse(layer);
    return undefined;
  }

  protected addUse(layer: Layer): void {
    layer.isRouter = registryOf(layer.handle) !== undefined;
    this.add(layer);
    this.earlyWarning.note(layer, 'all');
    this.onUse?.(layer.handle);
  }

  override add(layer: Layer): void {
    super.add(layer);
    warnOfDoubts(layer.patterns);
  }

  /** `router.route(path)`, or with a verb `router.get(path, ...args)` and its like. */
  route(path: unknown, verb?: string, args: readonly unknown[] = []): unknown {
    const patterns = this.readRoutePath(path);
    const handlers = verb ? this.toHandlers(args, verb) : [];
    const route = new Route(path as Path);
    const notes = verb ? append(route, verb, handlers) : undefined;
    const layer = routeLayer(this.nextIndex, patterns, route);
    layer.notes = notes;
    Route.attach(route, this, layer);
    this.add(layer);
    if (!verb) return route;
    this.review(layer, verb, handlers);
    return undefined;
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

  protected review(route: Layer, verb: string, added: readonly Marked[]): void {
    this.hasGuardMarks ||= added.some((handle) => handle[GUARDS]);
    if (this.hasGuardMarks) warnOfMisplacedGuard(route);
    this.earlyWarning.note(route, verb);
  }

  private readRoutePath(path: unknown): Pattern[] {
    const { routeOptions } = this.settings;
    return read(toPath(path, routeOptions), routeOptions);
  }
}

export function refuseNames(handlers: readonly unknown[]): void {
  if (handlers.some((handle) => (handle as Marked | undefined)?.[NAMES] !== undefined))
    throw new TypeError(
      "named() goes on a route, not in use. Write it as in get('/users/:id', named('user'), handler).",
    );
}

export function read(path: Path, options: ReadOptions): Pattern[] {
  try {
    return readPatterns(path, options);
  } catch (error) {
    commandHook()?.noteRefusal(error);
    throw error;
  }
}

/** Adds the handlers to the route, and gives the notes that stood among them. */
function append(route: Route, verb: string, handlers: readonly Marked[]): Layer['notes'] {
  for (const handler of handlers) if (!isNote(handler)) appendHandler(route, verb, handler);
  return notesIn(handlers, verb);
}

/** What the `named()` and `operation()` among the handlers say; undefined if there are none. */
export function notesIn(handlers: readonly Marked[], verb: string): RouteNote[] | undefined {
  if (!handlers.some(isNote)) return undefined;
  return handlers.filter(isNote).map((note) => ({
    name: note[NAMES],
    operation: note[DESCRIBES],
    verb: verb === 'all' ? undefined : verb,
  }));
}
