import type { Layer } from '../registry/layer';
import { printable } from '../text/printable';
import type { Match, Mount } from './match';
import { overtakenMessage, overtakings } from './overtaken';

const warned = new WeakSet<Layer>();

/** Each route is warned of once. */
function warnOf(route: Layer, message: string): void {
  warned.add(route);
  process.emitWarning(printable(message), { code: 'POLARIS_OVERTAKEN_ROUTE' });
}

/** `ordered` is in running order. */
export function warnOfOvertaken(ordered: readonly Match[]): void {
  for (const overtaking of overtakings(
    ordered,
    ({ layer, looksLikeGuard }) => looksLikeGuard && !warned.has(layer),
  ))
    warnOf(overtaking.overtaken.layer, overtakenMessage(overtaking));
}

/** A guard that went ahead of `rewriter` never sees the URL or method that this has made. */
export function warnOfRewrite({ layer }: Match, root: Mount, method: string): void {
  const guard = warned.has(layer) ? undefined : guardPassed(root, method);
  if (!guard) return;
  const [kind, mend] = layer.route
    ? ['route', 'Wrap the last handler of the route in guard(), or declare it with use or all.']
    : ['error handler at', "Redirect in place of the rewrite, or set order: 'registration'."];
  warnOf(
    layer,
    `The ${kind} ${String(layer.declaredPath)} changed the path or method after the guard at ${String(guard.declaredPath)} had run, ` +
      `although that is declared later. The guard does not see the change. ${mend}`,
  );
}

/** The first guard that has run, although it stands after the floor. */
function guardPassed({ last, floor }: Mount, method: string): Layer | undefined {
  let guard: Layer | undefined;
  for (let match = last; match; match = match.previous) {
    const { hit, inner, layer } = match;
    if (hit.index <= floor) continue;
    if (inner) guard = guardPassed(inner, method) ?? guard;
    else if (layer.arity < 4 && layer.isGuard(method)) guard = layer;
  }
  return guard;
}
