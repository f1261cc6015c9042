import { LONG_PATH } from '../match/reading';
import { compareRanks } from '../rank/rank';
import type { LayerHit } from '../registry/layer';
import { RARE_TAG, USE_TAG, tagOf } from '../registry/methods';
import { declarations, type Edition, type Registry } from '../registry/registry';
import { UNUSUAL, pathOf, urlBelow } from './address';
import { mayDescend, rulesBelow } from './gather';
import { Place, type Stop } from './place';
import { nextStop, type Watcher } from './plan';

/** With these methods a request also meets routes that do not serve it. */
const UNUSUAL_METHODS = tagOf('HEAD') | tagOf('OPTIONS') | RARE_TAG;
/** In place of a count of declarations: no lookup holds. */
const NEVER = -1;
const NONE: readonly LayerHit[] = [];

/**
 * Gives one request the layers of one router, one by one.
 *
 * Most requests meet some guards and then one route, and need no plan: the first of the layers that
 * are left goes next if it is a guard, or if it outranks all the others. So it follows a plain lookup
 * for as long as that holds, and makes the `Place` that a plan needs only then. Planning every
 * request took twice as long.
 */
export class Itinerary {
  readonly table: Edition;
  /** What the last stop was chosen for. */
  url: string;
  path: string | undefined;
  private readonly declarations: number;
  private readonly hits: readonly LayerHit[];
  private cursor = 0;

  constructor(
    readonly registry: Registry,
    url: string,
    queryLength: number,
    private readonly method: string,
    /** That of the router above, if it ranks this one and has no plan. */
    readonly ranker: Itinerary | undefined,
    /** Set from the moment that there is a plan. */
    public place: Place | undefined,
  ) {
    const { settings } = registry;
    const tag = tagOf(method);
    const isRoutine =
      place === undefined &&
      queryLength !== UNUSUAL &&
      // A plan would repeat the lookup, which on a long path is most of the work.
      url.length - queryLength < LONG_PATH &&
      (tag & UNUSUAL_METHODS) === 0 &&
      !registry.hasParamCallbacks &&
      !settings.matchedOnly &&
      (ranker === undefined || !settings.methodNotAllowed);
    this.table = place === undefined ? registry.table : place.table;
    this.url = url;
    this.path = isRoutine ? pathOf(url, queryLength) : undefined;
    this.declarations = isRoutine ? declarations.count : NEVER;
    this.hits = isRoutine
      ? this.table.lookUp(this.path!, tag | USE_TAG, settings.order === 'specificity', true)
      : NONE;
  }

  /**
   * The next layer, if it takes no plan to tell. Such a layer will run, and its parameters need no
   * decoding. Null if none is left.
   */
  routineStop(url: string, method: string): LayerHit | null | undefined {
    const { hits, cursor } = this;
    if (
      this.place !== undefined ||
      this.declarations !== declarations.count ||
      url !== this.url ||
      method !== this.method
    )
      return undefined;
    if (cursor === hits.length) return null;
    const hit = hits[cursor]!;
    if (hit.owner.route !== undefined && !this.goesNext(hit)) return undefined;
    this.cursor = cursor + 1;
    return hit;
  }

  plannedStop(url: string, method: string, isFailing: boolean, watcher: Watcher): Stop {
    const place = this.toPlace();
    const stop = nextStop(place, url, method, isFailing, watcher);
    this.url = place.url;
    this.path = place.path;
    return stop;
  }

  /** Whether the layer last given out is the last that the router has. */
  get isAtEnd(): boolean {
    return (this.place?.current ?? this.current) === this.table.lastIndex;
  }

  /** Whether this one, while it has no plan, ranks the router that its last layer has called. */
  ranks(registry: Registry): boolean {
    if (this.ranker === undefined && !this.registry.settings.acrossMounts) return false;
    return (
      this.place === undefined &&
      this.cursor > 0 &&
      this.hits[this.cursor - 1]!.owner.mounted === registry &&
      this.registry.settings.order === 'specificity' &&
      registry.settings.order === 'specificity' &&
      mayDescend(this, registry)
    );
  }

  /** Takes down how far the request has come, here and above. */
  toPlace(): Place {
    if (this.place !== undefined) return this.place;
    const { registry, table, cursor, ranker } = this;
    // Middleware above may have called `next` again, and so left this router to itself.
    const outer = ranker?.ranks(registry) ? ranker.toPlace() : undefined;
    let place: Place;
    if (outer) {
      const mount = outer.queue[outer.cursor - 1]!;
      place = outer.below(mount, registry, rulesBelow(outer.rules, registry)!, table);
      place.root = outer.root;
      (outer.inners ??= [])[outer.cursor - 1] = place;
    } else {
      place = new Place(registry, registry.settings, this.url, undefined, table);
    }
    place.method = this.method;
    place.queue = this.hits;
    place.cursor = cursor;
    place.current = this.current;
    if (cursor > 0) place.state = 'entered';
    return (this.place = place);
  }

  private get current(): number {
    return this.cursor > 0 ? this.hits[this.cursor - 1]!.index : -1;
  }

  private goesNext(route: LayerHit): boolean {
    const { hits, cursor, ranker } = this;
    if (cursor + 1 === hits.length && ranker === undefined) return true;
    if (this.registry.settings.order === 'registration' || route.owner.isGuard(this.method))
      return true;
    // Behind plain mounts, the layers of one router rank among themselves as they do alone.
    let ranksAlone = true;
    for (let above = ranker; above !== undefined; above = above.ranker) {
      if (above.place !== undefined || above.hits[above.cursor - 1]!.layout === undefined)
        ranksAlone = false;
      for (let i = above.cursor; i < above.hits.length; i++)
        if (above.mayCompete(above.hits[i]!)) return false;
    }
    for (let i = cursor + 1; i < hits.length; i++) {
      const later = hits[i]!;
      if (!this.mayCompete(later)) continue;
      if (!ranksAlone || this.routerRankedAt(later)) return false;
      if ((compareRanks(route.form.rank, later.form.rank)?.sign ?? 0) >= 0) return false;
    }
    return true;
  }

  /** `use('/')` outranks no route, and nor does a router that has nothing else for the path. */
  private mayCompete(later: LayerHit): boolean {
    const router = this.routerRankedAt(later);
    if (router === undefined) return !later.takesEverything;
    if (router.settings.order === 'registration') return true;
    const path = urlBelow(this.path!, later.prefixOf(this.path!));
    const hits = router.table.lookUp(path, tagOf(this.method) | USE_TAG, false);
    for (let i = 0; i < hits.length; i++) {
      const { takesEverything, owner } = hits[i]!;
      if (!later.takesEverything || !takesEverything || owner.declaredRouter) return true;
    }
    return false;
  }

  private routerRankedAt({ owner }: LayerHit): Registry | undefined {
    return this.ranker !== undefined || this.registry.settings.acrossMounts
      ? owner.mounted
      : undefined;
  }
}
