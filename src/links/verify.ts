import type { Params } from '../match/params';
import { urlBelow } from '../order/address';
import { trace } from '../order/trace';
import { describe } from '../order/overtaken';
import { isEndpoint, mayPassOn } from '../order/passing';
import { chainTo, outranks, type Match } from '../order/match';
import type { Registry } from '../registry/registry';
import type { LooseValues } from '../typing/params';
import { hasStockRoute } from './stock-routes';
import type { Target } from './targets';
import type { Spelling } from './write';

// A browser would take the first for a host, and would change the others before it sent them.
const MISREAD = /^\/\/|\\|(?:^|\/)(?:\.|%2e){1,2}(?:\/|$)/i;

export function faultInText(link: string): string | undefined {
  return MISREAD.test(link) ? `a browser would not ask for ${link} as it is` : undefined;
}

/** Why a request for `path` to `top` would not reach the target with the values of `spelling`. */
export function faultInDispatch(
  top: Registry,
  path: string,
  target: Target,
  { values }: Spelling,
): string | undefined {
  const matches = trace(top, target.method, path);
  const at = matches.findIndex((match) => leadsTo(target, chainTo(match)));
  const goal = matches[at];
  if (!goal) return `${path} does not match it`;
  const rival = matches.slice(0, at).find((match) => takesTheRequest(match, goal));
  if (rival) return `${path} leads to ${describe(rival)}`;

  const chain = chainTo(goal).slice(-values.length);
  for (const [i, { mount, hit }] of chain.entries()) {
    const params = hit.paramsOf(mount.path!);
    const name = hit.pattern.names.find((each) => !isSame(values[i]![each], params[each]));
    if (name !== undefined)
      return `${path} would give "${name}" the value ${JSON.stringify(params[name])}`;
  }
  return undefined;
}

function leadsTo({ layers }: Target, chain: readonly Match[]): boolean {
  return layers.every(({ layer }, i) => chain.at(i - layers.length)?.layer === layer);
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
  const mayBeGuard = match.looksLikeGuard || layer.isGuard(method);
  return !mayBeGuard || outranks(match, goal);
}

function isSame(given: LooseValues[string], read: Params[string]): boolean {
  const spell = (value: unknown, separator: string): string =>
    Array.isArray(value) ? value.join(separator) : String(value ?? '');
  // A repeat arrives as one string, joined by what stands before it in the pattern.
  return ['/', '.', ''].some((separator) => spell(given, separator) === spell(read, separator));
}
