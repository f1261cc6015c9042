import type { Path } from '../../pattern/syntax/read';
import { Table } from '../table/table';
import { toLayer } from './foreign';
import type { Handler } from './handler';
import { dispatcherOf, routeLayer, type Layer } from './layer';
import { middlewareIn, noteMiddleware, suspectEveryFunction } from './middleware';
import { keepHandlers, type Route } from './route';
import type { Settings } from './settings';
import { witness } from './sites';
import { Stack } from './stack';

/** Counts the declarations, removals and edits on all routers, so that a request in flight knows to look again. */
export const declarations = { count: 0 };

/** A router's layers between one removal or edit and the next. A request keeps the one that it met. */
export class LayerTable extends Table<Layer> {
  /** The functions in a `use`, or before another handler of a route. */
  readonly middleware = new Set<Handler>();
  readonly uses: Layer[] = [];
  readonly named = new Map<string, Set<Layer>>();
  /** It has every layer that was declared up to this count and has not been taken out before. */
  serial = declarations.count;

  include(layer: Layer, index: number): void {
    this.add(layer, index);
    if (!layer.route) this.uses.push(layer);
    this.noteHandlers(layer, 0);
  }

  noteHandlers(layer: Layer, from: number): void {
    for (const handle of middlewareIn(layer, from)) this.middleware.add(handle);
    for (const { name } of layer.notes ?? [])
      if (name !== undefined)
        this.named.set(name, (this.named.get(name) ?? new Set<Layer>()).add(layer));
  }
}

/** All that has been declared on one router. */
export class Registry {
  readonly paramCallbacks = Object.create(null) as Record<string, Handler[] | undefined>;
  hasParamCallbacks = false;
  protected nextIndex = 0;
  private declared: Layer[] = [];
  private isRenumbered = false;
  private builtTable: LayerTable | undefined = undefined;
  private shown: Stack | undefined = undefined;

  constructor(readonly settings: Settings) {}

  get stack(): Stack {
    return (this.shown ??= new Stack(this.declared, noteEdit));
  }

  /** In the order of declaration. Like `table`, it throws if `stack` holds what is no layer. */
  get layers(): readonly Layer[] {
    if (this.shown?.isEdited) this.takeInEdits(this.shown);
    return this.declared;
  }

  get table(): LayerTable {
    if (this.shown?.isEdited) this.takeInEdits(this.shown);
    return (this.builtTable ??= this.build(this.declared));
  }

  /** Gives a request in flight the layers declared since its table was replaced. */
  catchUp(table: LayerTable): void {
    if (table === this.builtTable) return;
    for (const layer of this.declared) {
      if (layer.serial > table.serial) table.include(layer, layer.index);
    }
    table.serial = declarations.count;
  }

  add(layer: Layer): void {
    layer.serial = ++declarations.count;
    layer.site = witness()?.locate();
    this.declared.push(layer);
    noteMiddleware(layer, 0);
    this.shown?.push(layer);
    this.nextIndex++;
    if (this.builtTable === undefined) return;
    this.builtTable.include(layer, this.isRenumbered ? 0 : layer.index);
    this.builtTable.serial = layer.serial;
  }

  addParamCallback(name: string, callback: Handler): void {
    (this.paramCallbacks[name] ??= []).push(callback);
    this.hasParamCallbacks = true;
    declarations.count++;
  }

  /** To be called when a layer's route has got more handlers, which begin at `from`. */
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
      const route = layer.route!;
      const survivor = without(layer, verb);
      onMoved(route, survivor);
      return survivor ?? [];
    });
    this.shown?.show(this.declared);
    this.builtTable = undefined;
    declarations.count++;
    return true;
  }

  private build(layers: readonly Layer[]): LayerTable {
    const table = new LayerTable(this.settings.routeOptions);
    for (const layer of layers) table.include(layer, this.isRenumbered ? 0 : layer.index);
    return table;
  }

  private takeInEdits(stack: Stack): void {
    this.declared = stack.view.flatMap((item, i) => toLayer(item, i, this.settings));
    this.isRenumbered = true;
    this.builtTable = undefined;
    stack.settle();
  }
}

function noteEdit(): void {
  declarations.count++;
  suspectEveryFunction();
}

/** The user's `Route` moves on to a new layer. The old layer keeps a copy for requests in flight. */
function without(layer: Layer, verb: string | undefined): Layer | undefined {
  const route = layer.route!;
  const copy = new (route.constructor as new (path: Path) => Route)(route.path);
  keepHandlers(copy, route.stack);
  layer.route = copy;
  layer.handle = layer.declaredHandle = dispatcherOf(copy);
  keepHandlers(
    route,
    route.stack.filter(({ method }) => method !== verb),
  );
  if (route.stack.length === 0) return undefined;
  const survivor = routeLayer(layer.index, layer.patterns, route);
  survivor.serial = layer.serial;
  survivor.site = layer.site;
  survivor.notes = layer.notes?.filter((note) => note.verb !== verb);
  return survivor;
}

function isSamePath(a: Path, b: Path): boolean {
  const spell = (path: Path): string =>
    JSON.stringify(([path] as unknown[]).flat(Infinity).map((each) => [typeof each, String(each)]));
  return typeof a === 'string' && typeof b === 'string' ? a === b : spell(a) === spell(b);
}
