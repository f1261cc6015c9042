import type { GuardList } from '../registry/guard-list';
import { GUARDS, type Marked } from '../registry/handler';
import type { Layer } from '../registry/layer';
import type { Registry } from '../registry/registry';
import { lastHandlerFor, handlersFor, namedMethods } from '../registry/route';
import { noteHolder, unknownEntries, unknownEntryMessage } from '../registry/unknown-guards';
import { doubtAbout } from '../../pattern/syntax/doubts';
import type { Pattern } from '../table/pattern';
import { printable } from '../../pattern/printable';

// Declarations that cannot mean what they seem to.

const OPTIONS = { code: 'POLARIS_DOUBTFUL_PATTERN' };
const warned = new Set<string>();

export function warnOfDoubts(patterns: readonly Pattern[]): void {
  for (const { source, options, plain } of patterns) {
    if (plain || typeof source !== 'string' || options.syntax !== 'polaris') continue;
    const doubt = warned.has(source) ? undefined : doubtAbout(source, options);
    if (doubt === undefined) continue;
    warned.add(source);
    process.emitWarning(doubt, OPTIONS);
  }
}

/** Express 5 takes such a name too, and never calls the callback, which may be a guard. */
export function warnOfColon(name: string): void {
  const message = `param('${name}') matches no parameter, so its callback will not run. Write param('${name.slice(1)}').`;
  process.emitWarning(printable(message), OPTIONS);
}

const misplaced = new WeakSet<Layer>();

export function warnOfMisplacedGuard(layer: Layer): void {
  const route = layer.route!;
  const isMarked = (handle: Marked | undefined): boolean => handle?.[GUARDS] !== undefined;
  const method = namedMethods(route).find(
    (each) =>
      !isMarked(lastHandlerFor(route, each)) &&
      handlersFor(route, each).some(({ handle }) => isMarked(handle)),
  );
  if (method === undefined || misplaced.has(layer)) return;
  misplaced.add(layer);
  const message = `${method} ${String(layer.declaredPath)} is no guard, since guard() does not wrap its last handler. Wrap that one, or declare the check as a route of its own.`;
  process.emitWarning(printable(message), { code: 'POLARIS_MISPLACED_GUARD' });
}

const checked = new WeakSet<GuardList>();

/** Routers that are made while the app serves are not kept. */
export function noteGuardLists(registry: Registry): void {
  for (const list of registry.settings.guards) if (!checked.has(list)) noteHolder(list, registry);
}

/** To be called at a router's first request, when its routes are there. */
export function warnOfUnknownGuards(registry: Registry): void {
  for (const list of registry.settings.guards) {
    if (checked.has(list)) continue;
    checked.add(list);
    try {
      for (const entry of unknownEntries(list, registry))
        process.emitWarning(printable(unknownEntryMessage(entry)), {
          code: 'POLARIS_UNKNOWN_GUARD',
        });
    } catch {
      // A `stack` holds what is no layer. The request that meets it fails with that error.
    }
  }
}
