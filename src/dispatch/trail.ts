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

/** Where a request is among our routers, in patterns rather than URLs. */
export interface Scope {
  /** The patterns of the mounts that the request is under, joined. */
  readonly mounts: string;
  /** The hooks of the routers that the request is in. */
  readonly hooks: readonly RouteHook[];
}

const SCOPE = Symbol('polaris-router.scope');
const ROUTE = Symbol('polaris-router.route');
const OUTSIDE: Scope = { mounts: '', hooks: [] };

type Traced = IncomingMessage & { [SCOPE]?: Scope; [ROUTE]?: string | undefined };

export function scopeOf(req: Traced): Scope {
  return req[SCOPE] ?? OUTSIDE;
}

/** Leaves the scope for the next router that the request enters. */
export function setScope(req: Traced, scope: Scope): void {
  if (scopeOf(req) !== scope) req[SCOPE] = scope;
}

export function underMount(scope: Scope, source: PatternSource): Scope {
  return source === '/'
    ? scope
    : { mounts: joinPatterns(scope.mounts, source), hooks: scope.hooks };
}

export function withHook(scope: Scope, hook: RouteHook | undefined): Scope {
  return !hook || scope.hooks.includes(hook)
    ? scope
    : { mounts: scope.mounts, hooks: [...scope.hooks, hook] };
}

export function noteMatch(
  { mounts, hooks }: Scope,
  source: PatternSource,
  req: Traced,
  res: ServerResponse,
): void {
  // The route that answered keeps the credit, whatever runs after it.
  if (req[ROUTE] !== undefined && res.headersSent) return;
  const pattern = joinPatterns(mounts, source);
  req[ROUTE] = pattern;
  for (let i = 0; i < hooks.length; i++) hooks[i]!({ type: 'match', req, res, pattern });
}

export function notePass({ hooks }: Scope, req: Traced, res: ServerResponse): void {
  const pattern = req[ROUTE];
  if (pattern === undefined || res.headersSent) return;
  req[ROUTE] = undefined;
  for (const hook of hooks) hook({ type: 'pass', req, res, pattern });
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
  return (req as Traced)[ROUTE];
}
