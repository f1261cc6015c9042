#!/usr/bin/env node
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { printable } from '../text/printable';
import { Baseline } from './baseline';
import {
  HELP,
  UsageError,
  readCommand,
  type CheckCommand,
  type Command,
  type Target,
} from './command';
import { formatFindings, formatRoutes, formatSteps } from './format';
import { fileOf, load } from './load';
import { exportsRouter, subjectsIn, type Subject } from './subjects';
import { linesOf, tell } from './terminal';

interface Report {
  readonly text: string;
  readonly exitCode: number;
}

// The module may change these, so they are read first.
const [, bin, ...args] = process.argv;
const cwd = process.cwd();
const env = { ...process.env };

const AS_MAIN = 'POLARIS_ROUTER_RUN_AS_MAIN';
const ASKS_IF_MAIN = /\brequire\.main\b|\bimport\.meta\b|\bprocess\.argv\[1\]/;

async function subjectsOf(
  command: Exclude<Command, { name: 'help' }>,
): Promise<readonly Subject[]> {
  const { module } = command;
  const file = fileOf(module);
  const loaded = await load(command, env[AS_MAIN] === file, exportsRouter);
  const { chosen, others, isExplicit } = subjectsIn(loaded, command);
  const { busyAfter } = loaded;
  const isEmpty = !isExplicit && chosen.every((subject) => subject.routes().length === 0);
  // An entry file may set its app up only as the main module. ESM can run just once in a process.
  if (
    isEmpty &&
    !busyAfter &&
    env[AS_MAIN] !== file &&
    ASKS_IF_MAIN.test(readFileSync(file, 'utf8'))
  ) {
    const options = { cwd, env: { ...env, [AS_MAIN]: file }, stdio: 'inherit' } as const;
    process.exit(
      spawnSync(process.execPath, [...process.execArgv, bin!, ...args], options).status ?? 2,
    );
  }
  if (chosen.length > 0) {
    if (busyAfter)
      tell([
        `${module} was still busy after ${busyAfter} s. This is what it had declared; --timeout waits longer.`,
      ]);
    if (command.name === 'check' && !isExplicit) return [...chosen, ...others];
    if (others.length > 0)
      tell([
        `${module} has routes in ${others.length} more of Express's apps or routers, which this leaves out.`,
      ]);
    return chosen;
  }
  if (busyAfter)
    throw new UsageError(
      `no app turned up in ${module} within ${busyAfter} s, which --timeout sets.`,
    );
  throw new UsageError(
    `no app turned up: ${module} ran to its end, made no Express app with routes, and exports no router.`,
    'If it exports a function that makes the app, give a file that calls it.',
  );
}

function show<T>({ json }: Target, data: T, format: (data: T) => string): string {
  return json ? JSON.stringify(data, null, 2).split('\n').map(printable).join('\n') : format(data);
}

async function checkReport(command: CheckCommand): Promise<Report> {
  const { syntax, accepts } = command;
  const baseline =
    command.baseline === undefined
      ? undefined
      : new Baseline(resolve(command.baseline), syntax, accepts);
  const findings = (await subjectsOf(command)).flatMap((subject) => [
    ...subject.check(),
    ...(syntax ? subject.syntaxChanges(syntax) : []),
  ]);
  if (accepts) baseline!.accept(findings);
  const fresh = accepts ? [] : (baseline?.sift(findings).fresh ?? findings);
  const text = show(command, fresh, () => formatFindings(fresh, findings.length - fresh.length));
  return { text, exitCode: fresh.length > 0 ? 1 : 0 };
}

async function report(command: Command): Promise<Report> {
  if (command.name === 'help') return { text: HELP, exitCode: 0 };
  if (command.name === 'check') return checkReport(command);
  const subjects = await subjectsOf(command);
  if (subjects.length > 1)
    tell([`${command.module} makes ${subjects.length} apps, which follow one another.`]);
  if (command.name === 'routes') {
    const routes = subjects.flatMap((subject) => subject.routes());
    return { text: show(command, routes, formatRoutes), exitCode: 0 };
  }
  const steps = subjects.flatMap((subject) => subject.explain(command.method, command.url));
  return { text: show(command, steps, formatSteps), exitCode: 0 };
}

async function main(): Promise<void> {
  // What the module prints goes to stderr, so that stdout holds the report alone.
  const writeOut = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  // A reader such as `head` may leave early.
  process.stdout.on('error', () => process.exit());
  try {
    const { text, exitCode } = await report(readCommand(args));
    process.exitCode = exitCode;
    // The module may have work pending, so exit once the text is out.
    writeOut(`${text}\n`, () => process.exit(exitCode));
  } catch (error) {
    tell(error instanceof UsageError ? error.lines : linesOf(error), () => process.exit(2));
  }
}

void main();
