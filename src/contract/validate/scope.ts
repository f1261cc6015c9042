import type { IncomingMessage } from 'node:http';
import type { Route } from '../../router/registry/route';

// A contract holds for a stretch of a request's way: its route, or for a `use` the rest of its router.
// Middleware is not told when that stretch ends, so a scope finds it out from the router.

export type Next = (signal?: unknown) => void;

export type Routed = IncomingMessage & { params?: unknown; route?: Route; next?: Next };

export interface Scope {
  /** False in a `use`, and in a route that ends with the `validate`, which can only be meant for what follows. */
  readonly isRoute: boolean;
  /** Whether the request is still in the route, or for a `use` in the router. */
  isCurrent(): boolean;
  /** Whether the route has answered or passed on an error, and no other route has run since. */
  hasConcluded(): boolean;
}
