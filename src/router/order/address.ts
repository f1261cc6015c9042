import parseUrl from 'parseurl';
import { LONG_PATH } from '../../pattern/match/shared-work';
import type { Settings } from '../registry/settings';

// What a router makes of a URL. Nothing here decodes, merges slashes or resolves dots.

/** A longer path is refused with status 414. */
export const MAX_PATH_LENGTH = 65_536;

/**
 * Replaces the query's length for a URL that needs the full parser: a URL with an origin, a
 * fragment, an escape in its path or a rare character.
 */
export const UNUSUAL = -1;

const SLASH = 0x2f;
// A RegExp with a few ASCII ranges is the quickest test. A loop over the characters is slower on long URLs.
const USUAL_PATH = /\/[$&->@-~]*(?=$|\?[!$-~]*$)/y;

/** The length of the query with its `?`, or `UNUSUAL`. This test spares most URLs the slower parser. */
export function queryLengthOf(url: string): number {
  if (typeof url !== 'string') return UNUSUAL;
  return url.length < LONG_PATH ? testUrl(url) : testLongUrl(url);
}

function testUrl(url: string): number {
  USUAL_PATH.lastIndex = 0;
  return USUAL_PATH.test(url) ? url.length - USUAL_PATH.lastIndex : UNUSUAL;
}

// Each of an app's routers asks about the same URL, so the result for the latest long one is kept.
const testLongUrl = keepingLatest(testUrl);
const parseLongUrl = keepingLatest(parsePath);

function keepingLatest<T>(read: (url: string) => T): (url: string) => T {
  let latest: { url: string; result: T } | undefined;
  return (url) => (latest?.url === url ? latest : (latest = { url, result: read(url) })).result;
}

/** The raw path, exactly as Express sees it. */
export function pathOf(url: string, queryLength = queryLengthOf(url)): string | undefined {
  if (queryLength === 0) return url;
  if (queryLength > 0) return url.slice(0, url.length - queryLength);
  return url?.length >= LONG_PATH ? parseLongUrl(url) : parsePath(url);
}

function parsePath(url: string): string | undefined {
  try {
    return parseUrl({ url } as Parameters<typeof parseUrl>[0])?.pathname ?? undefined;
  } catch {
    return undefined;
  }
}

/** The scheme and host of a URL such as `http://host/a`. A mount leaves them in `req.url`. */
export function originOf(url: string): string {
  if (typeof url !== 'string' || url.charCodeAt(0) === SLASH) return '';
  const scheme = url.split('?', 1)[0]!.indexOf('://');
  return scheme < 0 ? '' : url.substring(0, url.indexOf('/', scheme + 3));
}

/** The URL that a layer mounted at `prefix` sees. */
export function urlBelow(url: string, prefix: string, origin = ''): string {
  if (prefix.length === 0) return url;
  const rest = url.slice(origin.length + prefix.length);
  if (origin.length > 0) return origin + rest;
  return rest.length > 0 && rest.charCodeAt(0) === SLASH ? rest : `/${rest}`;
}

/**
 * Undoes `urlBelow`. `found` is the URL that `prefix` was taken off, and `below` is `req.url` as
 * the mounted layer has left it.
 */
export function urlAbove(
  found: string,
  prefix: string,
  origin: string,
  below: string,
  { quirks, isRegistered }: Settings,
): string {
  if (prefix === '') return below;
  const hasAddedSlash = origin === '' && found[prefix.length] !== '/';
  // `urlBelow` may have added a slash, as when `/api` became `/`. Express 5 keeps that slash if the
  // layer wrote a new path. It also takes `/#x` for a new path, which only a registered router
  // imitates.
  const isRoot = /^\/(?:$|\?)/.test(below) || (!isRegistered && below.startsWith('/#'));
  const isSlashSpare =
    quirks.dropsAddedSlash || isRoot || (prefix.endsWith('/') && below[0] === '/');
  return origin + prefix + below.slice(hasAddedSlash && isSlashSpare ? 1 : origin.length);
}
