import { urlAbove, urlBelow } from '../order/address';
import type { Itinerary } from '../order/itinerary';
import type { Place } from '../order/place';
import type { Request } from './http';

const SLASH = 0x2f;

/** A prefix moved from `req.url` to `req.baseUrl` while a `use` layer runs. */
export interface Mount {
  readonly foundUrl: string;
  readonly prefix: string;
  readonly givenUrl: string;
  /** Where the mount leads if that is planned, until the router there takes the request. */
  inner: Place | undefined;
}

export function applyMount(
  req: Request,
  baseUrl: string,
  prefix: string,
  origin: string,
  inner: Place | undefined,
): Mount {
  const foundUrl = req.url;
  const givenUrl = urlBelow(foundUrl, prefix, origin);
  if (prefix.length > 0) {
    req.url = givenUrl;
    req.baseUrl =
      baseUrl + (prefix.charCodeAt(prefix.length - 1) === SLASH ? prefix.slice(0, -1) : prefix);
  }
  return { foundUrl, prefix, givenUrl, inner };
}

/** A mount that changed nothing puts back the very URL: another could slip between a guard and its route. */
export function undoMount(
  { foundUrl, prefix, givenUrl }: Mount,
  req: Request,
  baseUrl: string,
  { url, place, registry }: Itinerary,
): void {
  if (prefix.length === 0) return;
  const origin = place?.origin ?? '';
  // A param callback, or a change of origin, may have left a URL that never had the prefix.
  const hadPrefix = foundUrl === url && foundUrl.startsWith(origin || '/');
  req.url =
    req.url === givenUrl && hadPrefix
      ? foundUrl
      : urlAbove(foundUrl, prefix, origin, req.url, registry.settings.quirks.dropsAddedSlash);
  req.baseUrl = baseUrl;
}
