import { getOrInsert } from '../../pattern/maps';
import type { Path } from '../../pattern/syntax/read';
import { Table } from '../table/table';
import { pairLayer, toLayer } from './foreign';
import type { Handler } from './handler';
import { dispatcherOf, routeLayer, type Layer } from './layer';
import { middlewareIn, noteMiddleware, suspectEveryFunction } from './middleware';
import { keepHandlers, type Route } from './route';
import type { Settings } from './settings';
import { commandHook } from './sites';
import { Stack } from './stack';

/**
 * Counts the declarations, removals and edits on all routers. A request in flight that sees the
 * count change plans its remaining layers again.
 */
export const declarations = { count: 0 };

/**
 * The index of a router's layers. A removal or an edit of `stack` starts a new table, while
 * requests in flight keep the old table.
 */
export class LayerTable extends Table<Layer> {
  /** The functions in a `use`, or before another handler of a route. */
  readonly middleware = new Set<Handler>();
  readonly uses: Layer[] = [];
  readonly named = new Map<string, Set<Layer>>();
  /** The table is complete up to this count of declarations. */
  serial = declarations.count;
  /** The array behind `router.stack` when the table was built, if there was one. */
  items: unknown[] | undefined = undefined;

  include(layer: Layer, index: number): void {
    this.add(layer, index);
    if (!layer.route) this.uses.push(layer);
    this.noteHandlers(layer, 0);
  }

  noteHandlers(layer: Layer, from: number): void {
    for (const handle of middlewareIn(layer, from)) this.middleware.add(handle);
    for (const { name } of layer.notes ?? [])
      if (name !== undefined) getOrInsert(this.named, name, () => new Set()).add(layer);
  }
}

// A parameter may be named `constructor`, so `router.params` inherits only the method that tools call on it.
const NO_PARAM_NAMES = Object.create(null, {
  hasOwnProperty: { value: Object.prototype.hasOwnProperty, writable: true },
}) as object;

/** All that has been declared on one router. */
export class Registry {
  readonly paramCallbacks = Object.create(NO_PARAM_NAMES) as Record<string, Handler[] | undefined>;
  hasParamCallbacks = false;
  protected nextIndex = 0;
  private declared: Layer[] = [];
  private isRenumbered = false;
  private builtTable: LayerTable | undefined = undefined;
  private shown: Stack | undefined = undefined;

  constructor(readonly settings: Settings) {}

  get stack(): Stack {
    return (this.shown ??= new Stack(this.declared.map(shownAs), noteEdit, (item) =>
      this.takePushed(item),
    ));
  }

  /** What `router.stack` gives. */
  showStack(): unknown[] {
    return this.stack.view;
  }

  /** In the order of declaration. Throws, as `table` does, if something in `stack` is not a layer. */
  get layers(): readonly Layer[] {
    if (this.shown?.isEdited) this.takeInEdits(this.shown);
    return this.declared;
  }

  /**
   * Like `layers`, but empty where that would throw. A router with a broken `stack` fails its own
   * requests, and must not fail those of other routers.
   */
  get readableLayers(): readonly Layer[] {
    try {
      return this.layers;
    } catch {
      return [];
    }
  }

  get table(): LayerTable {
    if (this.shown?.isEdited) this.takeInEdits(this.shown);
    return (this.builtTable ??= this.build(this.declared));
  }

  /**
   * Gives the table that a request in flight should go on with: the request's own `table`, plus the
   * layers declared since it was built.
   */
  catchUp(table: LayerTable): LayerTable {
    if (table === this.builtTable) return table;
    for (const layer of this.declared) {
      if (layer.serial > table.serial) table.include(layer, layer.index);
    }
    table.serial = declarations.count;
    return table;
  }

  /**
   * A hook for routers made by `polaris-router/register`. Dispatch calls it at each step of a
   * request, with the URL and path that we match against.
   */
  checkParsedUrl(_req: object, _url: string, _path: string | undefined): void {}

  add(layer: Layer): void {
    layer.serial = ++declarations.count;
    layer.site = commandHook()?.locate();
    this.declared.push(layer);
    noteMiddleware(layer, 0);
    this.shown?.push(shownAs(layer));
    this.nextIndex++;
    if (this.builtTable === undefined) return;
    this.builtTable.include(layer, this.isRenumbered ? 0 : layer.index);
    this.builtTable.serial = layer.serial;
  }

  addParamCallback(name: string, callback: Handler): void {
    (this.paramCallbacks[name] ??= []).push(callback);
    this.noteParamCallbacks();
  }

  protected noteParamCallbacks(): void {
    this.hasParamCallbacks = true;
    declarations.count++;
  }

  /** To be called when handlers have been added to a layer's route. `from` is the index of the first. */
  update(layer: Layer, from: number): void {
    layer.retag();
    noteMiddleware(layer, from);
    this.builtTable?.retag(layer);
    this.builtTable?.noteHandlers(layer, from);
    declarations.count++;
  }

  /** Takes the handlers of `verb` (undefined for `all`) from the routes declared with `path`. */
  remove(
    verb: string | undefined,
    path: Path,
    onMoved: (route: Route, to?: Layer) => void,
  ): boolean {
    const isTarget = ({ route, declaredPath }: Layer): boolean =>
      route !== undefined &&
      isSamePath(declaredPath, path) &&
      route.stack.some(({ method }) => method === verb);
    if (!this.layers.some(isTarget)) return false;
    this.declared = this.declared.flatMap((layer) => {
      if (!isTarget(layer)) return layer;
      const route = layer.shownRoute!;
      const survivor = without(layer, verb);
      onMoved(route, survivor);
      return survivor ?? [];
    });
    this.shown?.show(this.declared.map(shownAs));
    this.builtTable = undefined;
    declarations.count++;
    return true;
  }

  /**
   * Lets a subclass take an item that is pushed on `stack` as a declaration, by returning true.
   * Otherwise the push counts as an edit.
   */
  protected takePushed(_item: unknown): boolean {
    return false;
  }

  /** The layers for an item of `stack`: one, or none if the item is left out. */
  protected layersFor(item: unknown, index: number): Layer[] {
    return [toLayer(item, index, this.settings)];
  }

  private build(layers: readonly Layer[]): LayerTable {
    const table = new LayerTable(this.settings.routeOptions);
    table.items = this.shown?.items;
    for (const layer of layers) table.include(layer, this.isRenumbered ? 0 : layer.index);
    return table;
  }

  private takeInEdits(stack: Stack): void {
    this.declared = stack.items.flatMap((item, i) => this.layersFor(item, i));
    this.isRenumbered = true;
    this.builtTable = undefined;
    stack.settle();
  }
}

function shownAs(layer: Layer): object {
  return layer.stock?.layer ?? layer;
}

function noteEdit(): void {
  declarations.count++;
  suspectEveryFunction();
}

/**
 * Takes the handlers of `verb` off a route, and gives a new layer for the user's `Route` if any
 * handlers remain. The old layer keeps a copy of the whole route for requests in flight.
 */
function without(layer: Layer, verb: string | undefined): Layer | undefined {
  const { route, stock } = layer;
  const shown = layer.shownRoute!;
  const copy = new (shown.constructor as new (path: Path) => Route)(shown.path);
  keepHandlers(copy, shown.stack);
  layer.route = copy;
  layer.stock = undefined;
  layer.handle = layer.declaredHandle = dispatcherOf(copy);
  // `app.all` may have declared its handlers once for each method. Removing `all` then removes every handler.
  const isAllGone = verb === undefined && !shown.methods._all;
  keepHandlers(shown, isAllGone ? [] : shown.stack.filter(({ method }) => method !== verb));
  if (shown.stack.length === 0) return undefined;
  const survivor = routeLayer(layer.index, layer.patterns, route!);
  survivor.serial = layer.serial;
  survivor.site = layer.site;
  survivor.stock = stock;
  if (stock) pairLayer(stock.layer, survivor);
  survivor.notes = layer.notes?.filter((note) => note.verb !== verb);
  return survivor;
}

function isSamePath(a: Path, b: Path): boolean {
  const spell = (path: Path): string =>
    JSON.stringify(([path] as unknown[]).flat(Infinity).map((each) => [typeof each, String(each)]));
  return typeof a === 'string' && typeof b === 'string' ? a === b : spell(a) === spell(b);
}
