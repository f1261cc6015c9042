import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Finding } from '../check/finding';
import type { Checked } from './answers';
import { Baseline } from './baseline';
import { HELP, type CheckCommand, type Command, type ModuleOptions } from './command';
import { counted, formatJson, formatRoutes, formatSteps } from './format';
import { formatFindings } from './format-findings';
import { formatAnnotations } from './format-github';
import { ask } from './parent';
import { tell } from './terminal';

interface Report {
  readonly text: string;
  readonly exitCode?: number;
}

export async function report(command: Command): Promise<Report> {
  switch (command.name) {
    case 'help':
      return { text: HELP };
    case 'version':
      return { text: version() };
    case 'routes':
      return show(command, await ask(command), formatRoutes);
    case 'explain':
      return show(command, await ask(command), formatSteps);
    case 'openapi':
      return { text: formatJson(await ask(command)) };
    case 'check':
      return checkReport(command);
  }
}

function version(): string {
  const manifest = readFileSync(join(__dirname, '../../package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

function show<T>({ format }: ModuleOptions, data: T, asText: (data: T) => string): Report {
  return { text: format === 'json' ? formatJson(data) : asText(data) };
}

async function checkReport(command: CheckCommand): Promise<Report> {
  const { baseline: file, syntax, accepts, format } = command;
  const baseline = file === undefined ? undefined : new Baseline(resolve(file), syntax, accepts);
  const checked = await ask(command);
  const { findings } = checked;
  const { fresh = findings, grown = [], stale = [] } = baseline?.sift(findings) ?? {};
  if (accepts) baseline!.accept(findings);
  if (stale.length > 0)
    tell([
      `these entries of ${file} match no finding, and --accept ${accepts ? 'dropped' : 'would drop'} them:`,
      ...stale.map(listItem),
    ]);
  if (grown.length > 0 && !accepts)
    tell([
      `these findings were accepted in ${file}, but now skip another check or need an entry in guards. Review them, and mend or --accept them:`,
      ...grown.map(listItem),
    ]);

  const shown = accepts ? [] : fresh;
  const summary = summaryOf(checked, shown.length);
  const exitCode = shown.length > 0 ? 1 : 0;
  switch (format) {
    case 'text':
      return { text: formatFindings(shown, findings, summary), exitCode };
    case 'github':
      return { text: [...formatAnnotations(shown), ...summary].join('\n'), exitCode };
    case 'json':
      tell([summary.join(' ')]);
      return { text: formatJson(shown), exitCode };
  }
}

function listItem({
  kind,
  method,
  patterns,
}: Pick<Finding, 'kind' | 'method' | 'patterns'>): string {
  return ['  -', kind, method, patterns.join(', ')].filter(Boolean).join(' ');
}

function summaryOf({ findings, routeCount, unmountedCount }: Checked, shown: number): string[] {
  const accepted = findings.length - shown;
  const unmounted = unmountedCount > 0 ? `, ${unmountedCount} of them not seen to be mounted` : '';
  return [
    `Checked ${counted(routeCount, 'route')}${unmounted}.`,
    `${counted(shown, 'finding')}${accepted > 0 ? `, apart from ${accepted} accepted` : ''}.`,
  ];
}
