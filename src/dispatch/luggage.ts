import type { Params } from '../match/params';
import type { Place } from '../order/place';
import { methodsInPlaceOf } from '../order/routes-at';
import type { ParamCallbacks } from './param-callbacks';

/** What a request must still have when it leaves a router and comes back. */
class Luggage {
  paramCallbacks: ParamCallbacks | undefined = undefined;
  /** The methods of the routes that an OPTIONS request has gone past, kept at the root of a tree. */
  readonly offered: string[] = [];
  hasBeenRefused = false;
  /** How the request stood when it last left. */
  pause: { baseUrl: string | undefined; outerParams: Params | undefined } | undefined = undefined;
}

export function luggageOf(place: Place): Luggage {
  return (place.luggage ??= new Luggage()) as Luggage;
}

export function pauseOf({ state, luggage }: Place): Luggage['pause'] {
  return state === 'entered' ? (luggage as Luggage | undefined)?.pause : undefined;
}

export function methodsToOffer({ root }: Place): readonly string[] {
  return (root.luggage as Luggage | undefined)?.offered ?? [];
}

/** The methods for the 405 that a router is to give now, if any. It gives only one, even after a recovery. */
export function methodsToRefuseWith(place: Place, method: string): string[] {
  const luggage = luggageOf(place);
  if (method === 'OPTIONS' || luggage.hasBeenRefused) return [];
  const methodsOf = ({ table, path }: Place): string[] =>
    path === undefined ? [] : methodsInPlaceOf(method, table, path);
  const own = methodsOf(place);
  const methods = own.length > 0 && place.ranker ? methodsOf(place.root) : own;
  luggage.hasBeenRefused = methods.length > 0;
  return methods;
}
