import { printable } from '../text/printable';

/** To stderr, where what the module prints goes too. */
export function tell(lines: readonly string[], then?: () => void): void {
  process.stderr.write(`polaris-router: ${lines.map(printable).join('\n')}\n`, then);
}

export function linesOf(thrown: unknown): string[] {
  return String((thrown as Error | null)?.stack ?? thrown).split('\n');
}
