import type { Watcher } from '../order/plan';
import { overtakenMessage, overtakings } from '../order/overtaken';
import type { Step } from '../order/step';
import type { Layer } from '../registry/layer';
import { printable } from '../text/printable';

const warned = new WeakSet<Layer>();

/** Each route is warned of once. */
function warnOf(route: Layer, message: () => string): void {
  if (warned.has(route)) return;
  warned.add(route);
  process.emitWarning(printable(message()), { code: 'POLARIS_OVERTAKEN_ROUTE' });
}

/** `ordered` is in running order. */
export function warnOfOvertaken(ordered: readonly Step[]): void {
  // Naming the winner takes a search, which a path that matches a whole table would repeat.
  for (const overtaking of overtakings(ordered, ({ layer }) => !warned.has(layer)))
    warnOf(overtaking.overtaken.layer, () => overtakenMessage(overtaking));
}

export const WARNINGS: Watcher = {
  reordered: warnOfOvertaken,
  rewritten(rewriter, guard) {
    const [kind, mend] = rewriter.route
      ? ['route', 'Wrap the last handler of the route in guard(), or declare it with use or all.']
      : ['error handler at', "Redirect in place of the rewrite, or set order: 'registration'."];
    warnOf(
      rewriter,
      () =>
        `The ${kind} ${String(rewriter.declaredPath)} changed the path or method after the guard at ${String(guard.declaredPath)} had run, ` +
        `although that is declared later. The guard does not see the change. ${mend}`,
    );
  },
};
