import type { Itinerary } from '../order/itinerary';
import type { LayerHit } from '../registry/layer';
import type { Next, Request, Response } from './http';
import type { Mount } from './mount';
import type { Scope } from './trail';

/**
 * One stay of one request in one router. Each field costs each request about a nanosecond in each
 * router, so what is rare is kept in the place's luggage.
 */
export interface Pass extends Itinerary, Scope {
  readonly outer: Pass | undefined;
  readonly req: Request;
  readonly res: Response;
  readonly done: Next;
  next: Next;
  // What the parent had set, to be put back.
  readonly outerBaseUrl: string | undefined;
  readonly outerNext: Next | undefined;
  /** The layer that is running, unless there is nothing to put back after it. */
  hit: LayerHit | undefined;
  mount: Mount | undefined;
}
