import type { Step } from '../check/explain';
import type { RouteInfo } from '../check/routes';
import { printable } from '../pattern/printable';

export function formatJson(data: unknown): string {
  return JSON.stringify(data, null, 2).split('\n').map(printable).join('\n');
}

export function counted(count: number, noun: string): string {
  return `${count || 'No'} ${noun}${count === 1 ? '' : 's'}`;
}

export function formatRoutes(routes: readonly RouteInfo[]): string {
  if (routes.length === 0) return 'No routes.';
  const hasNames = routes.some(({ name }) => name !== undefined);
  return aligned([
    ['METHOD', 'PATTERN', 'PARAMS', 'HANDLERS', hasNames ? 'NAME' : ''],
    ...routes.map(({ method, pattern, params, handlers, name = '' }) => [
      method,
      pattern,
      params.join(', '),
      handlers.join(', '),
      name,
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

function formatParams(params: Step['params']): string {
  return Object.entries(params)
    .map(([name, value]) => `${name}=${JSON.stringify(value)}`)
    .join(' ');
}

export function aligned(rows: readonly (readonly string[])[]): string {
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
