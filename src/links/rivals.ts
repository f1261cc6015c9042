import { urlBelow } from '../router/order/address';
import { haveSameRoute } from '../router/order/guards';
import { sourceOf } from '../router/order/handler-source';
import { chainTo, outranks, type Match } from '../router/order/match';
import { functionsOf, isEndpoint, mayPassOn } from '../router/order/passing';
import { hasStockRoute, isGate } from './stock-routers';

/** The first of the layers that run before `goal` that would keep the request from it. */
export function rivalOf(goal: Match, before: readonly Match[]): Match | undefined {
  const mountsOf = (match: Match): Match['mount'][] => chainTo(match).map(({ mount }) => mount);
  const shared = mountsOf(goal);
  const gated = new Set<Match['mount']>();
  for (const match of before) {
    const { mount, layer, method } = match;
    // A gate in a router that the goal is in would skip the goal too.
    if (!shared.includes(mount) && functionsOf(layer, method).some(isGate)) gated.add(mount);
    const isBehindGate = mountsOf(match).some((each) => gated.has(each));
    if (!isBehindGate && takesTheRequest(match, goal)) return match;
  }
  return undefined;
}

/** Guards are taken to let the request through, unless they have no way to or are the more specific route. */
function takesTheRequest(match: Match, goal: Match): boolean {
  const { layer, mount, hit, method } = match;
  if (!mayPassOn(layer, method)) return true;
  if (!isEndpoint(layer, method))
    return (
      !layer.route &&
      hasStockRoute(layer.untraced, method, urlBelow(mount.path!, hit.prefixOf(mount.path!)))
    );
  const mayBeGuard = match.isGuard || match.looksLikeGuard || isGatedCopy(match, goal);
  return !mayBeGuard || outranks(match, goal);
}

/** The same route once more, with a check in front that may call `next('route')`. */
function isGatedCopy(match: Match, goal: Match): boolean {
  const checks = functionsOf(match.layer, match.method).slice(0, -1);
  return checks.some((check) => sourceOf(check).maySkip) && haveSameRoute(match, goal);
}
