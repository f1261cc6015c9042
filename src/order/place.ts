import type { Layer, LayerHit } from '../registry/layer';
import type { Edition, Registry } from '../registry/registry';
import type { Rules } from '../registry/settings';
import { NEEDS_PARSER, originOf, pathOf, queryLengthOf, urlBelow } from './address';

/** In a queue: the request leaves the router here, and may come back for the rest. */
export const PAUSE = undefined;
/** In a queue: a mounted router that is ranked from outside gives its own OPTIONS or 405 here. */
export const CONCLUDE = null;

export type Stop = LayerHit | typeof PAUSE | typeof CONCLUDE;

/** What earlier plans have settled. Most requests need only one. */
export class History {
  /** Only layers declared after this index may still run. */
  floor = -1;
  readonly done = new Map<Layer, LayerHit>();
  readonly inners = new Map<Layer, Place>();
  /** A router inside which the URL changed. As in Express, the request stays in it regardless. */
  pinned: Place | undefined = undefined;
}

const NO_STOPS: readonly Stop[] = [];

/** One router, under one mount, as one request meets it. */
export class Place {
  /** Held from the start, so that `remove` does not reach a request in flight. */
  readonly table: Edition;
  /** The outermost of the routers that are ranked together with this one. */
  root: Place = this;
  parent: Place | undefined = undefined;
  /** The parent's layer that leads here, and the text that it takes off the URL. */
  mount: LayerHit | undefined = undefined;
  prefix = '';

  // What the queue was planned for.
  url = '';
  path: string | undefined = undefined;
  queryLength = NEEDS_PARSER;
  origin = '';
  method = '';
  isFailing = false;
  declarations = -1;

  queue = NO_STOPS;
  /** Beside each mount in the queue that is ranked from here, the place that it leads to. */
  inners: (Place | undefined)[] | undefined = undefined;
  cursor = 0;
  /** The index of the layer last given out. */
  current = -1;
  history: History | undefined = undefined;
  /** `skipped` is by `matchedOnly`, and `closed` by `next('router')` or a param callback. */
  state: 'ahead' | 'skipped' | 'entered' | 'closed' = 'ahead';
  /** Belongs to dispatch, which keeps here what must outlast a pause. */
  luggage: unknown = undefined;

  constructor(
    readonly registry: Registry,
    readonly rules: Rules,
  ) {
    this.table = registry.table;
  }

  /** Takes the URL with which the request comes in. */
  arrive(url: string, queryLength = queryLengthOf(url)): this {
    this.origin = queryLength === NEEDS_PARSER ? originOf(url) : '';
    this.locate(url, queryLength);
    return this;
  }

  /** As `arrive`, through a mount. */
  arriveFrom(parent: Place, mount: LayerHit): this {
    this.parent = parent;
    this.mount = mount;
    this.prefix = mount.pattern.prefix(parent.path!, mount.match);
    return this.arrive(urlBelow(parent.url, this.prefix, parent.origin), parent.queryLengthBelow);
  }

  locate(url: string, queryLength = queryLengthOf(url)): void {
    this.url = url;
    this.queryLength = queryLength;
    this.path = pathOf(url, queryLength);
  }

  /** Taking a prefix off a simple URL leaves a simple one, which then needs no test. */
  get queryLengthBelow(): number | undefined {
    return this.queryLength === NEEDS_PARSER || this.origin !== '' ? undefined : this.queryLength;
  }

  /** The parent, if it ranks this router's layers with its own. */
  get ranker(): Place | undefined {
    return this.root === this ? undefined : this.parent;
  }

  isWithin(outer: Place): boolean {
    return this === outer || (this.ranker?.isWithin(outer) ?? false);
  }
}
