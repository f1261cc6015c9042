import type { Step } from '../inspect/explain';
import type { Finding } from '../inspect/finding';
import type { RouteInfo } from '../inspect/routes';
import { printable } from '../text/printable';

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

const HEADINGS: Partial<Record<Finding['kind'], string>> = {
  'order-change': 'Would change with specificity:',
  'syntax-change': 'Would change with the syntax:',
  incomplete: 'Not checked in full:',
};

export function formatFindings(findings: readonly Finding[], accepted: number): string {
  const count = `${findings.length || 'No'} finding${findings.length === 1 ? '' : 's'}`;
  const summary = accepted > 0 ? `${count}, apart from ${accepted} accepted.` : `${count}.`;
  const hasHeadings = findings.some(({ kind }) => HEADINGS[kind]);
  const sections = [undefined, ...Object.values(HEADINGS)].flatMap((heading) => {
    const rows = findings.filter(({ kind }) => HEADINGS[kind] === heading).flatMap(rowsOf);
    if (rows.length === 0) return [];
    return hasHeadings ? `${heading ?? 'Wrong today:'}\n${aligned(rows)}` : aligned(rows);
  });
  return [...sections, summary].join('\n\n');
}

function rowsOf({ kind, message, method, example, sites = [] }: Finding): string[][] {
  return [
    [kind, message],
    ...sites.map(({ file, line, pattern, handler }) => [
      '',
      `${file}:${line}  ${pattern}  ${handler}`,
    ]),
    ...(example === undefined ? [] : [['', `Example: ${method ? `${method} ` : ''}${example}`]]),
  ];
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
