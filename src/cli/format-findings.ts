import type { Finding } from '../check/finding';
import { printable } from '../pattern/printable';
import { aligned } from './format';

/** In the order printed. */
const HEADINGS = {
  wrong: 'Wrong today:',
  changed: 'Changed by specificity:',
  change: 'Would change with specificity:',
  revived: 'Would start to run with specificity:',
  syntax: 'Would change with the syntax:',
  incomplete: 'Not checked in full:',
};

/** `all` also has the findings that the baseline accepts, without which the guards would be too few. */
export function formatFindings(
  shown: readonly Finding[],
  all: readonly Finding[],
  summary: readonly string[],
): string {
  const hasHeadings = shown.some((finding) => headingOf(finding) !== HEADINGS.wrong);
  const sections = Object.values(HEADINGS).flatMap((heading) => {
    const rows = byCause(shown.filter((finding) => headingOf(finding) === heading)).flatMap(rowsOf);
    if (rows.length === 0) return [];
    return hasHeadings ? `${heading}\n${aligned(rows)}` : aligned(rows);
  });
  const guards = shown.some(({ keep }) => keep !== undefined) ? [guardsList(all)] : [];
  return [...sections, summary.join('\n'), ...guards].join('\n\n');
}

function headingOf({ kind, keep, revived }: Finding): string {
  if (kind === 'order-change') return revived ? HEADINGS.revived : HEADINGS.change;
  if (kind === 'syntax-change') return HEADINGS.syntax;
  if (kind === 'incomplete') return HEADINGS.incomplete;
  return keep === undefined ? HEADINGS.wrong : HEADINGS.changed;
}

/** The lines that tell of a finding. */
export function linesAbout(finding: Finding): string[] {
  const { message, sites = [], keep } = finding;
  return [
    message,
    ...sites.map((site) => `${placeOf(site)}  ${site.pattern}  ${site.handler}`),
    ...detailsOf(finding),
    ...(keep === undefined ? [] : [`Entry for guards: ${quoted(keep)}`]),
  ];
}

function placeOf({ file, line }: { file?: string; line?: number } = {}): string {
  return file === undefined ? '(in a dependency)' : `${file}:${line}`;
}

function detailsOf({ method, example, skips = [] }: Finding): string[] {
  return [
    ...(example === undefined ? [] : [`Example: ${method ? `${method} ` : ''}${example}`]),
    ...(skips.length === 0 ? [] : [`Skips: ${skips.join(', ')}`]),
  ];
}

/** Which of its two or more patterns a finding is about, if the others are its cause. */
const AFFECTED: Partial<Record<Finding['kind'], number>> = {
  unreachable: 0,
  tie: 1,
  overtaken: 1,
  hidden: 1,
  'order-change': 1,
};

function byCause(findings: readonly Finding[]): Finding[][] {
  const groups = new Map<unknown, Finding[]>();
  for (const finding of findings) {
    const { kind, patterns, sites, keep } = finding;
    const hasCause = kind in AFFECTED && patterns.length > 1;
    const key = hasCause
      ? JSON.stringify([kind, keep, causeIn(patterns, kind), causeIn(sites ?? [], kind)])
      : finding;
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(finding);
  }
  return [...groups.values()];
}

function causeIn<T>(parties: readonly T[], kind: Finding['kind']): T[] {
  return parties.filter((_, i) => i !== AFFECTED[kind]);
}

/** The first finding of a group in full, and the others in a line each. */
function rowsOf([first, ...others]: readonly Finding[]): string[][] {
  const { kind, patterns } = first!;
  const lines = linesAbout(first!);
  if (others.length > 0)
    lines.push(`And ${others.length} more, also through ${causeIn(patterns, kind).join(' or ')}:`);
  return [...lines, ...others.map(briefly)].map((line, i) => [i === 0 ? kind : '', line]);
}

function briefly(finding: Finding): string {
  const { kind, method, patterns, sites, example } = finding;
  const pattern = patterns[AFFECTED[kind]!];
  const site = sites?.[AFFECTED[kind]!];
  const route = method ? `${method} ${pattern}` : pattern;
  const details = detailsOf(example === pattern ? { ...finding, example: undefined } : finding);
  return ['', ...(site ? [placeOf(site), route, site.handler] : [route]), ...details].join('  ');
}

function guardsList(findings: readonly Finding[]): string {
  const keeps = new Set(findings.flatMap(({ keep }) => keep ?? []));
  return [
    'To keep these routes in their places, add these to the guards of adopt, adoptAll or Router.',
    ...(findings.some(({ kind }) => kind === 'incomplete')
      ? ['The check was incomplete, so the list may be missing entries.']
      : []),
    'guards: [',
    ...[...keeps].map((keep) => `  ${quoted(keep)},`),
    ']',
  ].join('\n');
}

/** As a JavaScript string, which reads the escapes of `printable` back. */
function quoted(text: string): string {
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replace(/\p{Surrogate}/gu, (lone) => JSON.stringify(lone).slice(1, -1));
  return `'${printable(escaped)}'`;
}
