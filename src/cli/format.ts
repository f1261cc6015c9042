import type { Step } from '../inspect/explain';
import type { Finding } from '../inspect/finding';
import type { RouteInfo } from '../inspect/routes';
import { printable } from '../text/printable';

export function formatRoutes(routes: readonly RouteInfo[]): string {
  if (routes.length === 0) return 'No routes.';
  return aligned([
    ['METHOD', 'PATTERN', 'PARAMS', 'HANDLERS'],
    ...routes.map(({ method, pattern, params, handlers }) => [
      method,
      pattern,
      params.join(', '),
      handlers.join(', '),
    ]),
  ]);
}

export function formatSteps(steps: readonly Step[]): string {
  if (steps.length === 0) return 'No layer matches.';
  return aligned([
    ['LAYER', 'PATTERN', 'PARAMS', 'HANDLERS', 'AHEAD OF THE NEXT BECAUSE'],
    ...steps.map(({ kind, depth, pattern, params, handlers, reason, error }) => [
      '  '.repeat(depth) + kind,
      pattern,
      error ?? formatParams(params),
      handlers.join(', '),
      reason ?? '',
    ]),
  ]);
}

export function formatFindings(findings: readonly Finding[]): string {
  if (findings.length === 0) return 'No findings.';
  const rows = findings.flatMap(({ kind, message, method, example }) => [
    [kind, message],
    ...(example === undefined ? [] : [['', `Example: ${method} ${example}`]]),
  ]);
  return `${aligned(rows)}\n\n${findings.length} finding${findings.length === 1 ? '' : 's'}.`;
}

function formatParams(params: Step['params']): string {
  return Object.entries(params)
    .map(([name, value]) => `${name}=${JSON.stringify(value)}`)
    .join(' ');
}

function aligned(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(printable));
  const widths = cells[0]!.map((_, column) =>
    cells.reduce((most, row) => Math.max(most, row[column]!.length), 0),
  );
  return cells
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]!))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
