import type { Params } from '../match/params';
import { urlBelow } from '../order/address';
import { courseOf } from '../order/course';
import { describe } from '../order/overtaken';
import { isEndpoint, mayPassOn } from '../order/passing';
import { hopsTo, outranks, type Step, type Way } from '../order/step';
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
  const course = courseOf(top, target.method, path);
  const at = course.findIndex((step) => isWayTo(target, hopsTo(step)));
  const goal = course[at];
  if (!goal) return `${path} does not match it`;
  const rival = course.slice(0, at).find((step) => takesTheRequest(step, goal));
  if (rival) return `${path} leads to ${describe(rival)}`;

  const way = hopsTo(goal).slice(-values.length);
  for (const [i, { place, hit }] of way.entries()) {
    const params = hit.paramsOf(place.path!);
    const name = hit.pattern.names.find((each) => !isSame(values[i]![each], params[each]));
    if (name !== undefined)
      return `${path} would give "${name}" the value ${JSON.stringify(params[name])}`;
  }
  return undefined;
}

function isWayTo({ hops }: Target, way: Way): boolean {
  return hops.every(({ layer }, i) => way.at(i - hops.length)?.hit.owner === layer);
}

/** Guards are taken to let the request through, unless they have no way to or are the more specific route. */
function takesTheRequest(step: Step, goal: Step): boolean {
  const { layer, place, hit } = step;
  const { method } = place;
  if (!mayPassOn(layer, method)) return true;
  if (!isEndpoint(layer, method))
    return (
      !layer.route &&
      hasStockRoute(layer.untraced, method, urlBelow(place.path!, hit.prefixOf(place.path!)))
    );
  const mayBeGuard = step.looksLikeGuard || layer.isGuard(method);
  return !mayBeGuard || outranks(step, goal);
}

function isSame(given: LooseValues[string], read: Params[string]): boolean {
  const spell = (value: unknown, separator: string): string =>
    Array.isArray(value) ? value.join(separator) : String(value ?? '');
  // A repeat arrives as one string, joined by what stands before it in the pattern.
  return ['/', '.', ''].some((separator) => spell(given, separator) === spell(read, separator));
}
