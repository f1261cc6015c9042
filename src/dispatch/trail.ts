import type { IncomingMessage, ServerResponse } from 'node:http';
import type { PatternSource } from '../syntax/read';

/** What the `onRoute` hook is told. */
export type RouteEvent = { readonly req: IncomingMessage; readonly res: ServerResponse } &
  /** The request has entered the router that has the hook. */
  (
    | { readonly type: 'enter' }
    /** A route is about to run, or has passed the request on without an error or an answer. */
    | { readonly type: 'match' | 'pass'; readonly pattern: string }
  );

export type RouteHook = (event: RouteEvent) => void;

const TRAIL = Symbol('polaris-router.trail');
const NO_HOOKS: readonly RouteHook[] = [];

type Traced = IncomingMessage & { [TRAIL]?: Trail };

/** Where one request is among our routers, in patterns rather than URLs. */
export class Trail {
  /** The patterns of the mounts that the request is under, joined. */
  mounts = '';
  route: string | undefined;
  /** The hooks of the routers that the request is in. */
  hooks = NO_HOOKS;

  static of(req: Traced): Trail {
    return (req[TRAIL] ??= new Trail());
  }

  enter(hook: RouteHook, req: IncomingMessage, res: ServerResponse): void {
    if (this.hooks.includes(hook)) return;
    this.hooks = [...this.hooks, hook];
    hook({ type: 'enter', req, res });
  }

  match(source: PatternSource, req: IncomingMessage, res: ServerResponse): void {
    // The route that answered keeps the credit, whatever runs after it.
    if (this.route !== undefined && res.headersSent) return;
    const pattern = joinPatterns(this.mounts, source);
    this.route = pattern;
    for (const hook of this.hooks) hook({ type: 'match', req, res, pattern });
  }

  pass(req: IncomingMessage, res: ServerResponse): void {
    const pattern = this.route;
    if (pattern === undefined || res.headersSent) return;
    this.route = undefined;
    for (const hook of this.hooks) hook({ type: 'pass', req, res, pattern });
  }
}

export function joinPatterns(outer: string, inner: PatternSource): string {
  const text = typeof inner === 'string' ? inner : String(inner);
  if (outer === '' || outer === '/') return text;
  if (text === '/') return outer;
  const base = outer.endsWith('/') ? outer.slice(0, -1) : outer;
  return text[0] === '*' ? `${base}/${text}` : base + text;
}

/**
 * The declared pattern of the route that is running, or that answered or failed the request,
 * joined through the mounts of polaris routers. Undefined if there is no such route.
 */
export function routePattern(req: IncomingMessage): string | undefined {
  return (req as Traced)[TRAIL]?.route;
}
