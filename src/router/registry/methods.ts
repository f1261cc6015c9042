import { METHODS } from 'node:http';

/** The names of the methods that declare routes. */
export const VERBS: readonly string[] = Object.keys(
  // As keys they are interned, and then compare by address.
  Object.fromEntries(METHODS.map((method) => [method.toLowerCase(), true])),
);

// Layers carry tags, so that the table passes over those that cannot serve a request.
export const USE_TAG = 1;
/** A `use` layer that takes errors has this one in its place. */
export const CATCH_TAG = 1024;
/** All the rarer methods share a tag, so a layer with this one must still be asked. */
export const RARE_TAG = 2;
/** Even a route with no handlers has this one. */
export const ROUTE_TAG = 512;
export const EVERY_TAG = 2047;
export const EVERY_METHOD_TAG = EVERY_TAG & ~USE_TAG & ~CATCH_TAG;

/** A switch, because a Map lookup is a tenth of a whole `find`. */
export function tagOf(method: string): number {
  switch (method) {
    case 'GET':
      return 4;
    case 'POST':
      return 8;
    case 'PUT':
      return 16;
    case 'DELETE':
      return 32;
    case 'PATCH':
      return 64;
    case 'HEAD':
      return 128;
    case 'OPTIONS':
      return 256;
    default: {
      const upper = String(method).toUpperCase();
      return upper === method ? RARE_TAG : tagOf(upper);
    }
  }
}

const VERB_OF = new Map(METHODS.map((method, i) => [method, VERBS[i]!]));

export function verbOf(method: string): string {
  if (method === 'GET') return 'get';
  return method === 'POST' ? 'post' : (VERB_OF.get(method) ?? String(method).toLowerCase());
}
