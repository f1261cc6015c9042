import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Params } from '../../pattern/match/params';

// What the dispatcher needs of a request and a handler. The public types are in `api/types.ts`.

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

export function httpError<E extends Error>(error: E, status: number): E {
  return Object.assign(error, { status, statusCode: status });
}
