import type { ReadOptions } from '../pattern/syntax/options';
import type { Path } from '../pattern/syntax/read';
import { splitUseArguments, toPath } from '../router/declare/arguments';
import { Declarations, notesIn, read, refuseNames } from '../router/declare/declarations';
import { stateOf } from '../router/dispatch/frame';
import type { Request } from '../router/dispatch/http';
import { MAX_PATH_LENGTH } from '../router/order/address';
import { pairLayer, pairedLayer } from '../router/registry/foreign';
import { isNote, nameOf, type Handler } from '../router/registry/handler';
import { Layer, routeLayer } from '../router/registry/layer';
import { VERBS } from '../router/registry/methods';
import type { LayerTable } from '../router/registry/registry';
import type { Settings } from '../router/registry/settings';
import type { Pattern } from '../router/table/pattern';
import { commandHook } from '../router/registry/sites';
import { Changes, twinOf } from './changes';
import type { ExpressCopy } from './copy';
import { extendLayer, isMountedAt, showMethodToAgents, showPathOf, standInFor } from './layers';
import { RouteView } from './routes';
import { callMethod, isPatched, type StockLayer, type StockRoute, type StockRouter } from './stock';

/** A call of `use` or `route` that Express is carrying out. */
interface Call {
  readonly path: Path;
  /** What Express was given: the path, or a stand-in for it. */
  readonly given: unknown;
  readonly patterns: readonly Pattern[];
  /** The functions of a `use` that have no layer yet. */
  readonly handlers: Handler[];
  readonly layers: Layer[];
}

/**
 * The declarations of a router that takes the place of one of Express's. Each goes through Express's
 * own method, so `router.stack` and `req.route` hold Express's own objects, and patches work. We index
 * each layer as Express pushes it, and only the search for the next layer is ours.
 */
export class StockDeclarations extends Declarations {
  private call: Call | undefined = undefined;
  /** Whether other code has read `router.stack`, and so may change its layers at any time. */
  private isExposed = false;
  private readonly changes: Changes;
  /** The handlers of Express 4's built-in layers, `query` and `expressInit`, in an app's router. */
  private readonly builtIns: Handler[] = [];

  constructor(
    settings: Settings,
    readonly router: StockRouter,
    private readonly express: ExpressCopy,
    onUse?: (handle: Handler) => void,
  ) {
    super(settings, onUse);
    this.changes = new Changes(this, router, express);
    // Express 4's `param` reads this list. The router's own `param` has run the factories already.
    if (express.major === 4) Object.assign(router, { _params: [] });
  }

  override showStack(): unknown[] {
    this.isExposed ||= this.call === undefined;
    return super.showStack();
  }

  override use(args: readonly unknown[]): unknown {
    const [path, rest] = splitUseArguments(args);
    const handlers = rest.flat(Infinity) as Handler[];
    // With no handlers Express throws its own error, whatever the path is, so we do not read the path.
    if (handlers.length === 0) return this.callStock('use', args);
    refuseNames(handlers);
    return this.declare(path, this.settings.mountOptions, handlers, (given) =>
      this.callOrUndo('use', given === path ? args : [given, ...rest]),
    );
  }

  /** Takes over one of the layers with which Express 4 begins an app's router. */
  takeLayer(stock: StockLayer): void {
    this.builtIns.push(stock.handle);
    const push = (): number => this.stack.view.push(stock);
    if (stock.regexp?.fast_slash) this.declare('/', this.settings.mountOptions, [], push);
    else push();
  }

  /** Whether only Express's own code sees a request until `query` and `expressInit` have run. */
  get beginsAsExpressMadeIt(): boolean {
    const { builtIns, router, express } = this;
    const items = this.stack.items as StockLayer[];
    return (
      builtIns.length === 2 &&
      builtIns.every((handle, i) => items[i]?.handle === handle) &&
      !Object.hasOwn(router, 'handle') &&
      !isPatched(express.methods, 'handle')
    );
  }

  override route(path: unknown, verb?: string, args: readonly unknown[] = []): unknown {
    if (verb === undefined)
      return this.declare(path, this.settings.routeOptions, [], (given) =>
        this.callStock('route', [given, ...args]),
      );
    return this.callOrUndo(verb, [path, ...args]);
  }

  override addParamCallback(name: string, callback: Handler): void {
    this.callStock('param', [name, callback]);
    this.noteParamCallbacks();
  }

  override beforeRequest(req: Request): Handler | undefined {
    const { router, settings, express, changes, isExposed } = this;
    // Express's prototypes are checked for patches once per request, by the outermost router.
    const outer = stateOf(req).frame?.mount.registry;
    if (!(outer instanceof StockDeclarations && outer.express === express))
      express.lookForPatches();
    changes.checkAtRequest(router.stack);
    // Reading `router.stack` above has set `isExposed`, but only a read by other code should count.
    this.isExposed = isExposed;
    // A tool may have put a callback into `router.params` directly.
    if (!this.hasParamCallbacks)
      for (const name in this.paramCallbacks)
        if (this.paramCallbacks[name]) this.noteParamCallbacks();
    if (isExposed)
      for (const layer of this.readableLayers)
        if (layer.stock !== undefined) changes.checkLayer(layer);
    const isTooLong = settings.isRegistered && req.url?.length > MAX_PATH_LENGTH;
    return changes.isHandedBack || isTooLong ? (express.methods.handle as Handler) : undefined;
  }

  /** In Express, a request in flight sees edits of `router.stack`, but not an array that is assigned to it. */
  override catchUp(table: LayerTable): LayerTable {
    if (!this.settings.isRegistered) return super.catchUp(table);
    return table.items === this.stack.items ? this.table : table;
  }

  /** Express matches against the cached `req._parsedUrl`, which middleware can edit. */
  override checkParsedUrl(req: object, url: string, path: string | undefined): void {
    const parsed = (req as { _parsedUrl?: { _raw: string; pathname: string | null } })._parsedUrl;
    if (parsed?._raw === url && (parsed.pathname ?? undefined) !== path)
      this.changes.cannotFollow('req._parsedUrl');
  }

  protected override takePushed(item: unknown): boolean {
    const stock = item as StockLayer;
    const { call } = this;
    if (!call || typeof stock?.match !== 'function' || pairedLayer(stock)) return false;
    const layer = stock.route ? this.routeLayerFor(stock, call) : this.useLayerFor(stock, call);
    if (!layer) return false;
    const { isRegistered } = this.settings;
    // Tools that list routes misread Express 4's RegExp for a mount such as `/:id`, but can read ours.
    const isMisread =
      !isRegistered &&
      !layer.route &&
      !stock.matchers &&
      layer.patterns.some(({ plain }) => plain?.names.length);
    if (call.given !== call.path || isMisread) showPathOf(layer, stock);
    if (!isRegistered) extendLayer(stock);
    this.express.noteLayer(stock);
    layer.stock = twinOf(stock);
    pairLayer(stock, layer);
    call.layers.push(layer);
    if (layer.route) this.add(layer);
    else this.addUse(layer);
    return true;
  }

  protected override layersFor(item: unknown, index: number): Layer[] {
    if (!this.settings.isRegistered) return super.layersFor(item, index);
    const layer = pairedLayer(item);
    if (layer?.declaredHandle && layer.patterns.every((each) => this.readsAlike(each.options)))
      return [layer];
    this.changes.giveUp('Some code has put a layer that was made elsewhere into router.stack');
    try {
      return super.layersFor(item, index);
    } catch {
      // Express still runs the layer. It is only missing from `routes`, `explain` and `check`.
      return [];
    }
  }

  private declare(
    declared: unknown,
    options: ReadOptions,
    handlers: Handler[],
    callExpress: (given: unknown) => unknown,
  ): unknown {
    const { settings, express, changes } = this;
    changes.checkAtDeclaration();
    const path = declared as Path;
    let patterns: Pattern[];
    try {
      patterns = read(toPath(path, options), options);
    } catch (error) {
      if (!settings.isRegistered) throw error;
      // We cannot read the path, so Express gets it. If Express refuses it too, the app sees Express's error.
      const result = express.takingOldPatterns(() => callExpress(path));
      changes.giveUp(`The path ${String(path).slice(0, 80)} is too large or has an unusual form`);
      return result;
    }
    const isTaken = settings.isRegistered || patterns.every((each) => express.reads(each));
    const given = isTaken ? path : standInFor(path);
    if (!isTaken) this.warnOfStandIn(options.end ? 'route' : 'use');
    const outer = this.call;
    const call: Call = (this.call = { path, given, patterns, handlers, layers: [] });
    try {
      return express.takingOldPatterns(() => callExpress(given));
    } finally {
      this.call = outer;
      // A monitoring agent may have wrapped the handler during this call. Such a wrapper only
      // passes requests on, so we note it as seen, and it does not change the ranking.
      for (const layer of call.layers) {
        layer.stock!.handle = (layer.stock!.layer as StockLayer).handle;
        changes.checkLayer(layer);
      }
    }
  }

  /**
   * Warns if a patch of `use` or `route` will get a stand-in RegExp in place of the path, since the
   * patch may act on the path's text. Monitoring agents, whose patches have `__wrapped`, only print
   * it.
   */
  private warnOfStandIn(name: 'use' | 'route'): void {
    const { methods } = this.express;
    if (isPatched(methods, name) && !('__wrapped' in methods[name]) && !commandHook())
      this.changes.giveUp(
        `Some code has patched router.${name}, and may depend on a pattern's text. It is given a RegExp in place of each pattern that this Express cannot read`,
      );
  }

  private useLayerFor(
    stock: StockLayer,
    { path, given, patterns, handlers }: Call,
  ): Layer | undefined {
    const { sensitive } = this.settings.mountOptions;
    if (isPatched(this.express.methods, 'use') && !isMountedAt(stock, given, sensitive))
      return undefined;
    // A patch may have wrapped the app's function, or have put one of its own ahead of it.
    const [next] = handlers;
    const isNext = next && nameOf(next) === stock.name && next.length === stock.handle.length;
    return new Layer(this.nextIndex, path, patterns, isNext ? handlers.shift()! : stock.handle);
  }

  private routeLayerFor(stock: StockLayer, call: Call): Layer | undefined {
    const route = stock.route!;
    const options = this.settings.routeOptions;
    const isAsGiven = route.path === call.given;
    if (isAsGiven) route.path = call.path;
    else if (call.given !== call.path) return undefined;
    const patterns = isAsGiven ? call.patterns : read(toPath(route.path, options), options);
    const view: RouteView = new RouteView(route, {
      extend: (verb, args) => this.extendStock(view, stock, verb, args),
      cannotFollow: (changed) => this.changes.cannotFollow(changed),
    });
    return routeLayer(this.nextIndex, patterns, view);
  }

  /** `route.get(...args)` and its like. */
  private extendStock(
    view: RouteView,
    stock: StockLayer,
    verb: string,
    args: readonly unknown[],
  ): unknown {
    const given = args.flat(Infinity);
    const handlers = given.filter((each): each is Handler => typeof each === 'function');
    const notes = notesIn(handlers, verb);
    const rest = notes ? given.filter((each) => !isNote(Object(each) as Handler)) : args;
    const from = view.stock.stack.length;
    const result = rest.length > 0 || !notes ? view.append(verb, rest) : view.stock;

    let layer = pairedLayer(stock)!;
    const isRemoved = layer.stock === undefined;
    if (isRemoved) {
      // A route that `remove` has emptied comes back as a new declaration.
      layer = routeLayer(this.nextIndex, layer.patterns, view);
      layer.stock = twinOf(stock);
      pairLayer(stock, layer);
    }
    if (notes) layer.notes = [...(layer.notes ?? []), ...notes];
    if (isRemoved) this.add(layer);
    else this.update(layer, from);
    this.review(layer, verb, handlers);
    return result;
  }

  /**
   * `app.all`. Express calls `route.get`, `route.post` and so on in turn. We do the same only if
   * one of those methods is patched, since the patch may rely on being called.
   */
  routeAll(path: unknown, handlers: readonly Handler[]): void {
    const route = this.route(path) as StockRoute;
    const verbs = VERBS.filter((verb) => verb in route);
    if (verbs.some((verb) => isPatched(route.constructor.prototype as object, verb))) {
      for (const verb of verbs) callMethod(route, verb, route, handlers);
      return this.joinVerbs();
    }
    callMethod(route, 'all', route, handlers);
    route.stack.forEach(extendLayer);
    route.stack.forEach(showMethodToAgents);
  }

  /** After `app.all` has declared its handlers once per method, makes that route count as one `all`. */
  joinVerbs(): void {
    const layer = this.layers.at(-1);
    if (!(layer?.route instanceof RouteView)) return;
    layer.route.isSpelledOut = true;
    layer.notes = layer.notes?.flatMap((note) =>
      note.verb === 'get' ? { ...note, verb: undefined } : [],
    );
    this.update(layer, 0);
  }

  private readsAlike({ sensitive, strict, end }: ReadOptions): boolean {
    const own = this.settings.routeOptions;
    return sensitive === own.sensitive && (!end || strict === own.strict);
  }

  /**
   * When a call throws, Express keeps the layers that it has already added. We remove them, except
   * under `polaris-router/register`, which must behave exactly as Express does.
   */
  private callOrUndo(name: string, args: readonly unknown[]): unknown {
    const { length } = this.stack.items;
    try {
      return this.callStock(name, args);
    } catch (error) {
      if (!this.settings.isRegistered) this.stack.view.length = length;
      throw error;
    }
  }

  private callStock(name: string, args: readonly unknown[]): unknown {
    return callMethod(this.express.methods, name, this.router, args);
  }
}
