import type { GuardList } from '../registry/guard-list';
import { GUARDS, type Marked } from '../registry/handler';
import type { Layer } from '../registry/layer';
import type { Registry } from '../registry/registry';
import { lastHandlerFor, handlersFor, namedMethods } from '../registry/route';
import { noteHolder, unknownEntries, unknownEntryMessage } from '../registry/listed-routes';
import { noteRequest } from '../overtaking/warnings';
import { doubtAbout } from '../../pattern/syntax/doubts';
import type { Pattern } from '../table/pattern';
import { printable } from '../../pattern/printable';

// Warnings about declarations that cannot mean what they seem to.

const OPTIONS = { code: 'POLARIS_DOUBTFUL_PATTERN' };
const warned = new Set<string>();

export function warnOfDoubts(patterns: readonly Pattern[]): void {
  for (const { source, options, plain } of patterns) {
    if (plain || typeof source !== 'string' || options.syntax !== 'polaris') continue;
    const message = warned.has(source) ? undefined : doubtAbout(source, options);
    if (message === undefined) continue;
    warned.add(source);
    process.emitWarning(message, OPTIONS);
  }
}

/** Express 5 accepts `param(':id', …)` in silence and never calls the callback, which may be a check. */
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
  const message = `${method} ${String(layer.declaredPath)} is no guard, since guard() does not wrap its last handler. A more specific route can run first and skip the check. Wrap the last handler, or declare the check as a route of its own.`;
  process.emitWarning(printable(message), { code: 'POLARIS_MISPLACED_GUARD' });
}

const checked = new WeakSet<GuardList>();

/**
 * Records the router as a holder of its `guards` lists, but only until a list's first request.
 * Routers that `adoptAll` ranks after that can thus be garbage-collected.
 */
export function noteGuardLists(registry: Registry): void {
  for (const list of registry.settings.guards) if (!checked.has(list)) noteHolder(list, registry);
}

/**
 * To be called for each request to a router that has `guards`. Each list is checked once, at the
 * first request, when most routes have been declared.
 */
export function warnOfUnknownGuards(registry: Registry): void {
  noteRequest(registry);
  for (const list of registry.settings.guards) {
    if (checked.has(list)) continue;
    checked.add(list);
    for (const entry of unknownEntries(list, registry))
      process.emitWarning(printable(unknownEntryMessage(entry)), { code: 'POLARIS_UNKNOWN_GUARD' });
  }
}
