import type { IncomingMessage } from 'node:http';
import type { Match } from '../order/match';
import { servingVerb } from '../registry/route';
import { joinPatterns } from '../../pattern/syntax/join';
import { stateOf, type Frame } from './frame';

// A request is "credited" to the route that is running, or that answered or failed it.
// `routePattern`, `routeName` and the `onRoute` hook report that route.

/** Sends `enter` to the router's own `onRoute` hook, unless a router above has the same hook. */
export function noteEntry({ hooks, outer, req, res }: Frame): void {
  if (hooks !== outer?.hooks) hooks.at(-1)!({ type: 'enter', req, res });
}

/** To be called when the frame's layer is a route that is about to run. */
export function noteMatch(frame: Frame): void {
  const { state, req, res, hooks } = frame;
  const match = frame.running!;
  req.route = match.layer.shownRoute;
  // The route that answered keeps the credit, whatever runs after it.
  if (match.isPassive || (state.route !== undefined && res.headersSent)) return;
  state.route = match;
  if (hooks.length > 0) tell(frame, 'match', match);
}

/** A layer has called `next` without an error. If it is a route that has not answered, it loses the credit. */
export function notePass(frame: Frame, { layer, isPassive }: Match): void {
  const { state, res, hooks } = frame;
  const credited = state.route;
  if (layer.route === undefined || isPassive || credited === undefined || res.headersSent) return;
  state.route = undefined;
  if (hooks.length > 0) tell(frame, 'pass', credited);
}

function tell({ hooks, req, res }: Frame, type: 'match' | 'pass', match: Match): void {
  const pattern = patternOf(match);
  for (const hook of hooks) hook({ type, req, res, pattern });
}

/** Unlike `match.pattern`, this reaches through the stock routers and wrappers between ours. */
function patternOf({ hit, mount }: Match): string {
  const sources = [hit.source];
  const { isRegistered } = mount.registry.settings;
  for (let { via } = mount; via; via = via.mount.via) {
    // Without `polaris-router/register`, this mount would be a stock router's and so unseen. Skip
    // it, so that the flag does not change what a `Router()` reports.
    if (via.mount.registry.settings.isRegistered && !isRegistered) continue;
    if (!via.layer.route && via.hit.source !== '/') sources.push(via.hit.source);
  }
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

/** The name that `named()` gave the route of `routePattern`. Undefined if there is no such route, or it has no name. */
export function routeName(req: IncomingMessage): string | undefined {
  const match = stateOf(req).route;
  return match?.layer.nameFor(servingVerb(match.layer.route!, match.method));
}
