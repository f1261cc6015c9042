import type { IncomingMessage } from 'node:http';
import type { Match } from '../order/match';
import { servingVerb } from '../registry/route';
import { joinPatterns } from '../../pattern/syntax/join';
import { stateOf, type Frame } from './frame';

// Which route a request is credited to, for `routePattern`, `routeName` and the `onRoute` hook.

export function noteMatch(frame: Frame, match: Match): void {
  const { state, res, hooks } = frame;
  // The route that answered keeps the credit, whatever runs after it.
  if (state.route !== undefined && res.headersSent) return;
  state.route = match;
  if (hooks.length > 0) tell(frame, 'match', match);
}

export function notePass(frame: Frame): void {
  const { state, res, hooks } = frame;
  const match = state.route;
  if (match === undefined || res.headersSent) return;
  state.route = undefined;
  if (hooks.length > 0) tell(frame, 'pass', match);
}

function tell({ hooks, req, res }: Frame, type: 'match' | 'pass', match: Match): void {
  const pattern = patternOf(match);
  for (const hook of hooks) hook({ type, req, res, pattern });
}

/** Unlike `match.pattern`, it reaches through the stock routers and wrappers between ours. */
function patternOf({ hit, mount }: Match): string {
  const sources = [hit.source];
  for (let { via } = mount; via; via = via.mount.via)
    if (!via.layer.route && via.hit.source !== '/') sources.push(via.hit.source);
  return sources.reduceRight<string>(joinPatterns, '');
}

/**
 * The declared pattern of the route that is running, or that answered or failed the request,
 * joined through the mounts of polaris routers. Undefined if there is no such route.
 */
export function routePattern(req: IncomingMessage): string | undefined {
  const match = stateOf(req).route;
  return match && patternOf(match);
}

/** The `named` name of the route that `routePattern` tells of. Undefined if there is none, or it has no name. */
export function routeName(req: IncomingMessage): string | undefined {
  const match = stateOf(req).route;
  return match?.layer.nameFor(servingVerb(match.layer.route!, match.method));
}
