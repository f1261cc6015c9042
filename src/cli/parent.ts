import { spawn, type ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Answers } from './answers';
import { mainFileOf, preloadFlag, sendJob, type Job, type Outcome } from './channel';
import { UsageError, type ModuleCommand } from './command';
import { readEnvFiles } from './env-file';
import { readBase } from './openapi-base';
import { tell } from './terminal';
import { typeScriptFlags } from './typescript';

const STDERR_FD = 2;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;
const HAS_PROCESS_GROUPS = process.platform !== 'win32';
/** How long a process may take to report that its time is up, or to exit after its report. */
const GRACE_SECONDS = 3;
/**
 * The limit on synchronous work without `--timeout`. It is long because a TypeScript compiler at
 * work cannot be told from an endless loop.
 */
const DEFAULT_STUCK_SECONDS = 30;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** Linux refuses to start a process that has an environment variable of 128 kB or more. */
const LONG_VALUE_BYTES = 100_000;
const REGISTER = 'polaris-router/register';

/** Runs the module in a child process, where it cannot reach our stdout or set our exit status. */
export async function ask<C extends ModuleCommand>(command: C): Promise<Answers[C['name']]> {
  if (process.versions.bun)
    throw new UsageError(
      'under Bun the app would really bind its port, so it was not run. Use Node: npx polaris-router.',
    );
  const file = fileOf(command.module);
  const base =
    command.name === 'openapi' && command.base !== undefined ? readBase(command.base) : {};
  const env = { ...process.env };
  const longVariables: Record<string, string> = {};
  for (const [name, value] of readEnvFiles(command.envFiles, (problem) => tell([problem]))) {
    const isLong = Buffer.byteLength(value) > LONG_VALUE_BYTES;
    if (process.env[name] === undefined) (isLong ? longVariables : env)[name] = value;
  }

  for (let isMain = false; ; isMain = true) {
    const outcome = await runChild({ command, file, isMain, longVariables, base }, env);
    for (const note of outcome.notes ?? []) tell([note]);
    if (outcome.kind === 'answer') return outcome.answer as Answers[C['name']];
    if (outcome.kind !== 'run-as-main') throw new UsageError(...outcome.lines);
  }
}

function fileOf(module: string): string {
  try {
    return require.resolve(resolve(module));
  } catch {
    throw new UsageError(
      `cannot find the module ${module}. Give the path of the file that starts the app.`,
    );
  }
}

async function runChild(job: Job, env: NodeJS.ProcessEnv): Promise<Outcome> {
  const { module, timeoutSeconds } = job.command;
  let child: ChildProcess | undefined;
  const start = (variables: object): ChildProcess =>
    (child = spawn(process.execPath, nodeArguments(job, env), {
      env: { ...env, ...variables },
      stdio: ['inherit', STDERR_FD, STDERR_FD, 'pipe'],
      detached: HAS_PROCESS_GROUPS,
    }));
  // The module may ignore a signal, or be too busy to see it.
  const endBoth = (signal: NodeJS.Signals): void => {
    signalGroup(child, 'SIGKILL');
    process.removeAllListeners(signal).kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, endBoth);

  // The child keeps the time limit itself, but its timers cannot fire while the module is in a loop.
  const limit = timeoutSeconds ?? DEFAULT_STUCK_SECONDS;
  let isStuck = false;
  const killAfter = (seconds: number): NodeJS.Timeout =>
    setTimeout(
      () => {
        isStuck = true;
        signalGroup(child, 'SIGKILL');
      },
      Math.min(1000 * seconds, LONGEST_TIMER_MS),
    );
  let timer = killAfter(limit + GRACE_SECONDS);
  try {
    const outcome = await sendJob(job, start, () => clearTimeout(timer));
    if (isStuck)
      throw new UsageError(
        `${module} was stopped after ${limit} s, in a loop or a synchronous call that had not returned.`,
        'If it is only slow, give it longer with --timeout.',
      );
    clearTimeout(timer);
    timer = killAfter(GRACE_SECONDS);
    if (child!.exitCode === null && child!.signalCode === null)
      await new Promise((exited) => child!.on('exit', exited));
    return outcome;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'E2BIG') throw error;
    throw new UsageError(
      `${module} cannot be started: its environment, with --env-file, is larger than the system allows.`,
    );
  } finally {
    clearTimeout(timer);
    for (const signal of SIGNALS) process.off(signal, endBoth);
    signalGroup(child, 'SIGTERM');
  }
}

/** Reaches the processes that the module has started too. Left running, they would hold stderr open. */
function signalGroup(child: ChildProcess | undefined, signal: NodeJS.Signals): void {
  if (!HAS_PROCESS_GROUPS || !child?.pid) return void child?.kill(signal);
  try {
    process.kill(-child.pid, signal);
  } catch {
    // All of them have ended already.
  }
}

function nodeArguments(job: Job, env: NodeJS.ProcessEnv): string[] {
  const imports = job.command.imports.map(importFlag);
  return [
    preloadFlag(),
    ...process.execArgv,
    ...typeScriptFlags(job.file, [env.NODE_OPTIONS ?? '', ...process.execArgv, ...imports]),
    ...imports,
    // Without this, Node would look for `--env-file` among the module's arguments.
    '--',
    mainFileOf(job),
    ...job.command.moduleArgs,
  ];
}

/** A project that has not installed this package, as under `npx`, gets the command's own `register`. */
function importFlag(specifier: string): string {
  try {
    if (specifier === REGISTER) createRequire(resolve('package.json')).resolve(REGISTER);
    return `--import=${specifier}`;
  } catch {
    return `--import=${pathToFileURL(require.resolve('../register')).href}`;
  }
}
