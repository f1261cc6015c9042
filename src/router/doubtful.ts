import { doubtAbout } from '../syntax/doubts';
import type { Pattern } from '../table/pattern';
import { printable } from '../text/printable';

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
