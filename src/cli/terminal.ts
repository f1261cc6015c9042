import { printable } from '../pattern/printable';
import { UsageError } from './command';

/** Writes a note or an error to stderr, since stdout holds only the report. */
export function tell(lines: readonly string[]): void {
  process.stderr.write(`polaris-router: ${lines.map(printable).join('\n')}\n`);
}

export function linesOf(thrown: unknown): readonly string[] {
  if (thrown instanceof UsageError) return thrown.lines;
  return String((thrown as Error | null)?.stack ?? thrown).split('\n');
}
