import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Params } from '../match/params';
import type { LayerHit } from '../registry/layer';
import type { RouteHook } from '../registry/observers';
import type { Registry } from '../registry/registry';
import { joinPatterns } from '../syntax/join';
import type { PatternSource } from '../syntax/read';
import type { Watch } from './watch';

/** Where a request is among our routers. It reaches through the stock routers and sub-apps between. */
export interface Scope {
  readonly outer: Scope | undefined;
  readonly registry: Registry;
  /** `req.baseUrl` in this router. */
  readonly baseUrl: string;
  readonly outerParams: Params | undefined;
  /** The outer router's layer under which this router runs. */
  readonly mountedAt: LayerHit | undefined;
  readonly watch: Watch;
  /** The pattern of the route here that last began to run. */
  matched: PatternSource | undefined;
}

const SCOPE = Symbol('polaris-router.scope');
const ROUTE = Symbol('polaris-router.route');

type Traced = IncomingMessage & { [SCOPE]?: Scope | undefined; [ROUTE]?: Scope | undefined };

export function scopeOf(req: Traced): Scope | undefined {
  return req[SCOPE];
}

/** Leaves the scope for the next router that the request enters. */
export function setScope(req: Traced, scope: Scope | undefined): void {
  req[SCOPE] = scope;
}

export function noteMatch(
  scope: Scope,
  source: PatternSource,
  req: Traced,
  res: ServerResponse,
): void {
  // The route that answered keeps the credit, whatever runs after it.
  if (req[ROUTE] !== undefined && res.headersSent) return;
  req[ROUTE] = scope;
  scope.matched = source;
  const { hooks } = scope.watch;
  if (hooks.length > 0) tell(hooks, 'match', patternOf(scope), req, res);
}

export function notePass({ watch: { hooks } }: Scope, req: Traced, res: ServerResponse): void {
  const scope = req[ROUTE];
  if (scope === undefined || res.headersSent) return;
  req[ROUTE] = undefined;
  if (hooks.length > 0) tell(hooks, 'pass', patternOf(scope), req, res);
}

function tell(
  hooks: readonly RouteHook[],
  type: 'match' | 'pass',
  pattern: string,
  req: Traced,
  res: ServerResponse,
): void {
  for (const hook of hooks) hook({ type, req, res, pattern });
}

function patternOf(innermost: Scope): string {
  const sources = [innermost.matched!];
  for (let scope: Scope | undefined = innermost; scope; scope = scope.outer) {
    const mount = scope.mountedAt;
    if (mount && !mount.owner.route && mount.source !== '/') sources.push(mount.source);
  }
  return sources.reduceRight<string>(joinPatterns, '');
}

/**
 * The declared pattern of the route that is running, or that answered or failed the request,
 * joined through the mounts of polaris routers. Undefined if there is no such route.
 */
export function routePattern(req: IncomingMessage): string | undefined {
  const scope = (req as Traced)[ROUTE];
  return scope && patternOf(scope);
}
