import { urlAbove, urlBelow } from '../order/address';
import type { Itinerary } from '../order/itinerary';
import type { Place } from '../order/place';
import type { Request } from './http';

const SLASH = 0x2f;

/** A prefix moved from `req.url` to `req.baseUrl` while a `use` layer runs. */
export class Mount {
  readonly givenUrl: string;

  constructor(
    private readonly foundUrl: string,
    private readonly prefix: string,
    origin: string,
    /** Where the mount leads if that is planned, until the router there takes the request. */
    public inner: Place | undefined,
  ) {
    this.givenUrl = urlBelow(foundUrl, prefix, origin);
  }

  apply(req: Request, baseUrl: string): void {
    const { prefix } = this;
    if (prefix.length === 0) return;
    req.url = this.givenUrl;
    req.baseUrl =
      baseUrl + (prefix.charCodeAt(prefix.length - 1) === SLASH ? prefix.slice(0, -1) : prefix);
  }

  /** A mount that changed nothing puts back the very URL: another could slip between a guard and its route. */
  undo(req: Request, baseUrl: string, { url, place, registry }: Itinerary): void {
    const { foundUrl, prefix } = this;
    if (prefix.length === 0) return;
    const origin = place?.origin ?? '';
    // A param callback, or a change of origin, may have left a URL that never had the prefix.
    const hadPrefix = foundUrl === url && foundUrl.startsWith(origin || '/');
    req.url =
      req.url === this.givenUrl && hadPrefix
        ? foundUrl
        : urlAbove(foundUrl, prefix, origin, req.url, registry.settings.quirks.dropsAddedSlash);
    req.baseUrl = baseUrl;
  }
}
