import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { deserialize } from 'node:v8';
import type { Answers } from './answers';
import { JOB_VARIABLE, OUTCOME_FD, type Job, type Outcome } from './channel';
import { UsageError, type ModuleCommand } from './command';
import { environmentWith } from './env-file';
import { typeScriptFlags } from './typescript';

const STDERR_FD = 2;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs the module in a child process, where it cannot reach our stdout or set our exit status. */
export async function ask<C extends ModuleCommand>(command: C): Promise<Answers[C['name']]> {
  if (process.versions.bun)
    throw new UsageError(
      'under Bun the app would really bind its port, so it was not run. Use Node: npx polaris-router.',
    );
  const file = fileOf(command.module);
  for (let isMain = false; ; isMain = true) {
    const outcome = await runChild({ command, file, isMain });
    if (outcome.kind === 'answer') return outcome.answer as Answers[C['name']];
    if (outcome.kind === 'failure') throw new UsageError(...outcome.lines);
  }
}

function fileOf(module: string): string {
  try {
    return require.resolve(resolve(module));
  } catch {
    throw new UsageError(`cannot find the module ${module}`);
  }
}

async function runChild(job: Job): Promise<Outcome> {
  const { module, envFiles } = job.command;
  const env = environmentWith(envFiles);
  const child = spawn(process.execPath, nodeArguments(job, env), {
    env: { ...env, [JOB_VARIABLE]: JSON.stringify(job) },
    stdio: ['inherit', STDERR_FD, STDERR_FD, 'pipe'],
  });
  // The module may ignore a signal, or be too busy to see it.
  const endBoth = (signal: NodeJS.Signals): void => {
    child.kill('SIGKILL');
    process.removeAllListeners(signal).kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.on(signal, endBoth);
  const chunks: Buffer[] = [];
  child.stdio[OUTCOME_FD]!.on('data', (chunk: Buffer) => chunks.push(chunk));
  const [status, signal] = (await once(child, 'close')) as [number | null, string | null];
  for (const signal of SIGNALS) process.off(signal, endBoth);
  try {
    return deserialize(Buffer.concat(chunks)) as Outcome;
  } catch {
    throw new UsageError(
      `${module} ended the process before it had loaded (${signal ?? `exit status ${status}`})`,
    );
  }
}

function nodeArguments({ command, file, isMain }: Job, env: NodeJS.ProcessEnv): string[] {
  const imports = command.imports.map((specifier) => `--import=${specifier}`);
  return [
    `--require=${require.resolve('./preload')}`,
    ...process.execArgv,
    ...typeScriptFlags(file, [env.NODE_OPTIONS ?? '', ...process.execArgv, ...imports]),
    ...imports,
    // Or Node would look for `--env-file` among the module's arguments.
    '--',
    isMain ? file : require.resolve('./importer'),
    ...command.moduleArgs,
  ];
}
