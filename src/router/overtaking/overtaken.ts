import { sourceOf } from '../order/handler-source';
import { mountsAround, type Match, type Mount } from '../order/match';
import { compare } from '../order/order';
import { mayBeSkipped } from '../order/passing';
import { unwrapped, type Handler } from '../registry/handler';
import { handlersFor } from '../registry/route';
import { takesEveryRequest } from './covering';

// The rule for changes of order, which docs/ranking.md states for users. A route loses its place only
// where a later layer outranks it. Each such pair either revives a dead route, or is reported with the
// entry of `guards` that holds the earlier route. No change is known to be safe, because a refusal
// can be inside any handler.

/** The routes that run after something that was declared later. `ordered` is in running order. */
export function overtakenRoutes(ordered: readonly Match[]): Match[] {
  const latestIn = new Map<Mount, number>();
  return ordered.filter(({ mount: { root }, position, isGuard, isPassive }) => {
    if (isPassive) return false;
    const latest = Math.max(position, latestIn.get(root) ?? -1);
    latestIn.set(root, latest);
    return !isGuard && latest > position;
  });
}

/** Whether `later` runs before `route` by its own rank, and not merely as a guard that a third layer waits for. */
export function overtakes(later: Match, route: Match): boolean {
  return (
    later.mount.root === route.mount.root &&
    later.position > route.position &&
    !later.isPassive &&
    !route.isGuard &&
    compare(later, route).sign < 0
  );
}

/**
 * Whether ranking revives `later`: in the order of declaration it never runs, since `route` is one
 * simple handler that takes all its requests. So `/u/me` is revived behind `/u/:id`.
 */
export function revives(route: Match, later: Match): boolean {
  return (
    route.mount.root === later.mount.root &&
    isOnePlainHandler(route) &&
    takesEveryRequest(route, later) &&
    // Only layers declared before `route` count here, so the running order is left out.
    (route.mount === later.mount || !mayBeSkipped(route, later, []))
  );
}

/**
 * A route with several handlers, `next`, a wildcard, a RegExp or a `param` callback is often
 * written to check or refuse requests.
 */
function isOnePlainHandler({ layer, method, mount }: Match): boolean {
  const handlers = handlersFor(layer.route!, method);
  if (handlers.length !== 1 || layer.hasWildcard) return false;
  const { takesNext, mayCallNext } = sourceOf(handlers[0]!.handle);
  return (
    !takesNext &&
    !mayCallNext &&
    layer.patterns.every(
      ({ source, names }) =>
        typeof source === 'string' && !names.some((name) => mount.registry.paramCallbacks[name]),
    )
  );
}

/**
 * The functions that `route` runs before its last handler and `later` does not run. They are only
 * reported, and never affect the order.
 */
export function skippedChecks(route: Match, later: Match): Handler[] {
  const kept = later.layer.route ? [...callbacksOf(later), ...requestHandlersOf(later)] : [];
  const checks = new Set([...callbacksOf(route), ...requestHandlersOf(route).slice(0, -1)]);
  return [...checks].filter((check) => !kept.includes(check));
}

function requestHandlersOf({ layer, method }: Match): Handler[] {
  return handlersFor(layer.route!, method).flatMap(({ handle }) =>
    handle.length < 4 ? unwrapped(handle) : [],
  );
}

/** The `param` callbacks of the parameters that have a value in this request. */
function callbacksOf({ hit: { pattern, match }, mount: { registry } }: Match): Handler[] {
  if (!registry.hasParamCallbacks) return [];
  const { captures } = match ? (pattern.whole ?? pattern).matcher : { captures: undefined };
  const names = captures?.flatMap(({ name }, i) =>
    match![i + 1] === undefined ? [] : (name ?? []),
  );
  return (names ?? pattern.names).flatMap((name) => registry.paramCallbacks[name] ?? []);
}

/** An adopted app was written for the order of declaration, so its changes of order are reported. */
export function isInAdoptedApp(match: Match): boolean {
  return mountsAround(match).some(({ registry }) => registry.settings.isAdopted);
}
