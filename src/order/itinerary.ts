import type { LayerHit } from '../registry/layer';
import type { Edition, Registry } from '../registry/registry';
import { mayDescend, rulesBelow } from './gather';
import { Place, type Stop } from './place';
import { nextStop, type Watcher } from './plan';

/** In place of a count of declarations: no plain lookup holds. */
export const NEVER = -1;

/**
 * The way of one request through one router. It follows a plain lookup for as long as `routine.ts`
 * allows, and makes the `Place` that a plan needs only then.
 */
export interface Itinerary {
  readonly registry: Registry;
  readonly table: Edition;
  /** That of the router above, if it ranks this one and has no plan. */
  readonly ranker: Itinerary | undefined;
  /** What the last stop was chosen for. */
  url: string;
  path: string | undefined;

  // The plain lookup, and what it was made for.
  readonly hits: readonly LayerHit[];
  cursor: number;
  readonly method: string;
  readonly tag: number;
  declarations: number;

  /** Set from the moment that there is a plan. */
  place: Place | undefined;
}

export function plannedStop(
  itinerary: Itinerary,
  url: string,
  method: string,
  isFailing: boolean,
  watcher: Watcher,
): Stop {
  const place = placeOf(itinerary);
  const stop = nextStop(place, url, method, isFailing, watcher);
  itinerary.url = place.url;
  itinerary.path = place.path;
  return stop;
}

/** Whether the layer last given out is the last that the router has. */
export function isAtEnd(itinerary: Itinerary): boolean {
  return (itinerary.place?.current ?? lastIndexGiven(itinerary)) === itinerary.table.lastIndex;
}

/** Whether `above`, while it has no plan, ranks the router that its layer `mount` has called. */
export function ranks(above: Itinerary, mount: LayerHit, registry: Registry): boolean {
  return (
    looksIntoMounts(above) &&
    mount.owner.mounted === registry &&
    registry.isRanked &&
    mayDescend(above, registry)
  );
}

export function looksIntoMounts({ ranker, registry }: Itinerary): boolean {
  return ranker !== undefined || registry.ranksMounts === true;
}

/** Takes down how far the request has come, here and above. */
export function placeOf(itinerary: Itinerary): Place {
  if (itinerary.place !== undefined) return itinerary.place;
  const { registry, table, cursor, ranker } = itinerary;
  // Middleware above may have called `next` again, and so left this router to itself.
  const isRanked =
    ranker && !ranker.place && ranks(ranker, ranker.hits[ranker.cursor - 1]!, registry);
  const outer = isRanked ? placeOf(ranker) : undefined;
  let place: Place;
  if (outer) {
    const mount = outer.queue[outer.cursor - 1]!;
    place = outer.below(mount, registry, rulesBelow(outer.rules, registry)!, table);
    place.root = outer.root;
    (outer.inners ??= [])[outer.cursor - 1] = place;
  } else {
    place = new Place(registry, registry.settings, itinerary.url, undefined, table);
  }
  place.method = itinerary.method;
  place.queue = itinerary.hits;
  place.cursor = cursor;
  place.current = lastIndexGiven(itinerary);
  if (cursor > 0) place.state = 'entered';
  itinerary.declarations = NEVER;
  return (itinerary.place = place);
}

function lastIndexGiven({ hits, cursor }: Itinerary): number {
  return cursor > 0 ? hits[cursor - 1]!.index : -1;
}
