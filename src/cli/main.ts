#!/usr/bin/env node
import { printable } from '../text/printable';
import { HELP, UsageError, readCommand, type Command } from './command';
import { formatFindings, formatRoutes, formatSteps } from './format';
import { loadRouter } from './load';

interface Report {
  readonly text: string;
  readonly exitCode: number;
}

async function report(command: Command): Promise<Report> {
  if (command.name === 'help') return { text: HELP, exitCode: 0 };
  const router = await loadRouter(command.module, command.exportName);
  const show = <T>(data: T, format: (data: T) => string): string =>
    command.json
      ? JSON.stringify(data, null, 2).split('\n').map(printable).join('\n')
      : format(data);

  if (command.name === 'routes') return { text: show(router.routes(), formatRoutes), exitCode: 0 };
  if (command.name === 'explain') {
    return { text: show(router.explain(command.method, command.url), formatSteps), exitCode: 0 };
  }
  const findings = router.check();
  return { text: show(findings, formatFindings), exitCode: findings.length > 0 ? 1 : 0 };
}

async function main(): Promise<void> {
  // What the module prints goes to stderr, so that stdout holds the report alone.
  const writeOut = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  // A reader such as `head` may leave early.
  process.stdout.on('error', () => process.exit());
  try {
    const { text, exitCode } = await report(readCommand(process.argv.slice(2)));
    process.exitCode = exitCode;
    // The module may be listening, so exit once the text is out.
    writeOut(`${text}\n`, () => process.exit());
  } catch (error) {
    const message = error instanceof UsageError ? error.message : String((error as Error).stack);
    process.stderr.write(`polaris-router: ${message.split('\n').map(printable).join('\n')}\n`, () =>
      process.exit(2),
    );
  }
}

void main();
