import type { IncomingMessage, ServerResponse } from 'node:http';
import parseUrl from 'parseurl';
import type { Params } from '../match/params';

// What the dispatcher needs of a request and a handler. The public types are in `router/types.ts`.

export interface Request extends IncomingMessage {
  url: string;
  method: string;
  baseUrl?: string;
  originalUrl?: string;
  params?: Params;
  route?: unknown;
  next?: Next;
}

export type Response = ServerResponse;

/** Takes nothing, an error, `'route'` or `'router'`. */
export type Next = (signal?: unknown) => void;

export type Handler = (...args: unknown[]) => unknown;

/** A longer path is refused with status 414. */
export const MAX_PATH_LENGTH = 65_536;

// Such a URL is its own path. Testing for that takes a fraction of the time that parsing does.
const BARE_PATH = /^\/[^?#\s]*$/;

/** The raw path, exactly as Express sees it. */
export function pathnameOf(req: Pick<Request, 'url'>): string | undefined {
  const { url } = req;
  if (typeof url === 'string' && BARE_PATH.test(url)) return url;
  try {
    return parseUrl(req as Request)?.pathname ?? undefined;
  } catch {
    return undefined;
  }
}
