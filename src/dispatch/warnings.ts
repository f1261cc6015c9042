import type { Watcher } from '../order/plan';
import { overtakenMessage, overtakings, type Overtaking } from '../order/overtaken';
import type { Layer } from '../registry/layer';
import { printable } from '../text/printable';

const warned = new WeakSet<Layer>();

/** Each route is warned of once. */
function warnOf(route: Layer, message: () => string): void {
  if (warned.has(route)) return;
  warned.add(route);
  process.emitWarning(printable(message()), { code: 'POLARIS_OVERTAKEN_ROUTE' });
}

export function warnOfOvertaking(overtaking: Overtaking): void {
  warnOf(overtaking.overtaken.hit.owner, () => overtakenMessage(overtaking));
}

export const WARNINGS: Watcher = {
  reordered(ordered) {
    if (ordered.some((step) => step.looksLikeGuard && !step.isGuard && !warned.has(step.hit.owner)))
      overtakings(ordered).forEach(warnOfOvertaking);
  },
  rewritten(rewriter, guard) {
    warnOf(
      rewriter,
      () =>
        `The route ${String(rewriter.declaredPath)} changed the path or method after the guard at ${String(guard.declaredPath)} had run, ` +
        'although that is declared later. The guard does not see the change. Wrap the last handler of the route in guard(), or declare it with use or all.',
    );
  },
};
