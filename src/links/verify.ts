import { urlBelow } from '../router/order/address';
import { haveSameRoute } from '../router/order/guards';
import { sourceOf } from '../router/order/handler-source';
import { chainTo, type Mount, mountsAround, outranks, type Match } from '../router/order/match';
import { functionsOf, isEndpoint, isGate, mayPassOn } from '../router/order/passing';
import { describe } from '../router/overtaking/describe';
import { trace } from '../router/order/trace';
import { givenValue } from '../path/values';
import { isMisreadByBrowsers } from './escape';
import { isSame, joinParts, type LinkPart } from './parts';
import type { Spelling } from './spellings';
import { hasStockRoute } from '../express/stock-search';

const MEND_FOR_ROUTES = 'Declare the named route before that one, or give one of them another path';
const MEND_FOR_VALUES =
  'If the value comes from your data, refuse it where it is saved, or give one of the two routes ' +
  'another path. For data that is already saved, catch this error and show the item without a link';

/** Why a request for the link would not reach its route with its values. Undefined if it would. */
export function faultIn(spelling: Spelling, method: string): string | undefined {
  const unfit = spelling.find(({ fault }) => fault !== undefined);
  if (unfit) return unfit.fault;
  const link = joinParts(spelling);
  if (isMisreadByBrowsers(link))
    return `a browser would not ask for ${link} as it is. Change the value or the route's path`;

  // A trace cannot see into a stock router, so a new trace begins below each stock router.
  for (let from = 0, to = 0; from < spelling.length; from = ++to) {
    while (spelling[to]?.owner) to++;
    const parts = spelling.slice(from, to);
    if (parts.every(({ isCopied }) => isCopied)) continue;
    const fault = faultInDispatch(parts, method, joinParts(spelling.slice(from)));
    if (fault !== undefined) return fault;
  }
  return undefined;
}

function faultInDispatch(parts: Spelling, method: string, path: string): string | undefined {
  const matches = trace(parts[0]!.owner!.registry, method, path);
  const written = parts.slice(parts.findIndex(({ isCopied }) => !isCopied));
  const at = matches.findIndex((match) => leadsThrough(written, chainTo(match)));
  const goal = matches[at];
  if (!goal)
    return `${path} does not match it. Check the values against the route's pattern and those of its mounts`;
  const rival = rivalOf(goal, matches.slice(0, at));
  if (rival) {
    const hasValues = written.some(({ kept }) => kept.length > 0);
    return `${path} leads to ${describe(rival)}. ${hasValues ? MEND_FOR_VALUES : MEND_FOR_ROUTES}`;
  }

  for (const [i, { mount, hit }] of chainTo(goal).slice(-written.length).entries()) {
    const { names, values, implied } = written[i]!;
    const params = hit.paramsOf(mount.path!);
    // If the path is an array, the member that matches may not be the member that was written.
    const read = Object.keys(params).filter((name) => params[name] !== undefined);
    const name = [...read, ...names].find(
      (each) =>
        !implied.includes(each) && !isSame(givenValue(values, each), givenValue(params, each)),
    );
    if (name !== undefined)
      return `${path} would give "${name}" the value ${JSON.stringify(params[name])}. Give the earlier optional parameters too, or use values without the pattern's separators`;
  }
  return undefined;
}

function leadsThrough(parts: readonly LinkPart[], chain: readonly Match[]): boolean {
  return parts.every(({ owner }, i) => chain.at(i - parts.length)?.layer === owner!.layer);
}

/** The first of the layers that run before `goal` that would keep the request from it. */
function rivalOf(goal: Match, before: readonly Match[]): Match | undefined {
  const shared = mountsAround(goal);
  const gated = new Set<Mount>();
  for (const match of before) {
    const { mount, layer, method } = match;
    // A gate in a router that the goal is in would skip the goal too.
    if (!shared.includes(mount) && functionsOf(layer, method).some(isGate)) gated.add(mount);
    const isBehindGate = mountsAround(match).some((each) => gated.has(each));
    if (!isBehindGate && takesTheRequest(match, goal)) return match;
  }
  return undefined;
}

/**
 * Whether `match` would keep the request from `goal`. A guard is assumed to let the request
 * through, unless it cannot call `next` or is a more specific route than `goal`.
 */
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

/** Whether a match has the goal's pattern, and a check in front that may call `next('route')`. */
function isGatedCopy(match: Match, goal: Match): boolean {
  const checks = functionsOf(match.layer, match.method).slice(0, -1);
  return checks.some((check) => sourceOf(check).maySkip) && haveSameRoute(match, goal);
}
