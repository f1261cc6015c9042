import { METHODS } from 'node:http';

/** The names of the methods that declare routes. */
export const VERBS: readonly string[] = Object.keys(
  // V8 interns strings that are used as keys, and can then compare them by address.
  Object.fromEntries(METHODS.map((method) => [method.toLowerCase(), true])),
);

// A tag is one bit, for a method or a kind of layer. A lookup names the tags that it wants, so that
// the table can skip the layers that cannot serve the request.
export const USE_TAG = 1;
/** An error handler given to `use` has this tag in place of `USE_TAG`. */
export const CATCH_TAG = 1024;
/** All the rarer methods share this tag, so the route's `methods` must be checked as well. */
export const RARE_TAG = 2;
/** Every route has this tag, even a route with no handlers. */
export const ROUTE_TAG = 512;
export const EVERY_TAG = 2047;
export const EVERY_METHOD_TAG = EVERY_TAG & ~USE_TAG & ~CATCH_TAG;

/** This is a switch because a Map lookup would take a tenth of the time of a whole `find`. */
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
