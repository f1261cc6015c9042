import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Handler } from './handler';
import type { LayerHit } from './layer';

// What can be given to a router to watch it.

/** What the `onRoute` hook is told. */
export type RouteEvent = { readonly req: IncomingMessage; readonly res: ServerResponse } &
  /** The request has entered the router that has the hook. */
  (
    | { readonly type: 'enter' }
    /** A route is about to run, or has passed the request on without an error or an answer. */
    | { readonly type: 'match' | 'pass'; readonly pattern: string }
  );

export type RouteHook = (event: RouteEvent) => void;

/** Lets the agents that watch Express's layers see ours. */
export interface Monitor {
  /** What to call in place of the layer's `handle`, if anything. `taken` is the text that matched. */
  callerOf(hit: LayerHit, taken: string, req: IncomingMessage): Handler | undefined;
}
