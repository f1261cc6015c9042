import type { Layer, LayerHit } from '../registry/layer';
import type { Registry } from '../registry/registry';
import type { Rules } from '../registry/settings';
import { UNUSUAL, originOf, pathOf, queryLengthOf, urlBelow } from './address';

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
  /** The outermost of the routers that are ranked together with this one. */
  root: Place = this;
  parent: Place | undefined = undefined;
  /** The parent's layer that leads here, and the text that it takes off the URL. */
  mount: LayerHit | undefined = undefined;
  prefix = '';

  // What the queue was planned for.
  url: string;
  path: string | undefined;
  queryLength: number;
  origin: string;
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
    url: string,
    queryLength = queryLengthOf(url),
    /** Held from the start, so that `remove` does not reach a request in flight. */
    readonly table = registry.table,
  ) {
    this.url = url;
    this.queryLength = queryLength;
    this.path = pathOf(url, queryLength);
    this.origin = queryLength === UNUSUAL ? originOf(url) : '';
  }

  /** The place that a mount here leads to. */
  below(mount: LayerHit, registry: Registry, rules: Rules, table = registry.table): Place {
    const prefix = mount.prefixOf(this.path!);
    const inner = new Place(
      registry,
      rules,
      urlBelow(this.url, prefix, this.origin),
      this.queryLengthBelow,
      table,
    );
    inner.parent = this;
    inner.mount = mount;
    inner.prefix = prefix;
    return inner;
  }

  /** Takes over the way in from a place that was made for a newer URL. */
  moveTo({ mount, prefix, url, origin }: Place): void {
    // Under another prefix, the mount's param callbacks have something new to check.
    if (prefix !== this.prefix) this.state = 'ahead';
    Object.assign(this, { mount, prefix, origin });
    this.locate(url);
  }

  locate(url: string): void {
    this.url = url;
    this.queryLength = queryLengthOf(url);
    this.path = pathOf(url, this.queryLength);
  }

  /** Taking a prefix off a usual URL leaves a usual one, which then needs no test. */
  get queryLengthBelow(): number | undefined {
    return this.queryLength === UNUSUAL || this.origin !== '' ? undefined : this.queryLength;
  }

  /** Whether the request has been anywhere yet, so that a new plan has something to look back on. */
  get hasPast(): boolean {
    return (
      this.cursor > 0 || this.history !== undefined || this.root !== this || this.declarations >= 0
    );
  }

  /** The parent, if it ranks this router's layers with its own. */
  get ranker(): Place | undefined {
    return this.root === this ? undefined : this.parent;
  }

  isWithin(outer: Place): boolean {
    return this === outer || (this.ranker?.isWithin(outer) ?? false);
  }
}
