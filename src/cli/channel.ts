import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, readSync, writeFileSync } from 'node:fs';
import type { Duplex } from 'node:stream';
import { deserialize, serialize } from 'node:v8';
import type { ModuleCommand } from './command';
import type { OpenApiBase } from './openapi-base';

// The command talks to the module's process over a pipe, since Node's IPC would give the module a
// `process.send`. The command sends the job. The module's process sends one byte when the module
// has loaded, and then the outcome.

/** Holds the size of the job in bytes, and tells `preload` that the process has a job. */
export const JOB_VARIABLE = 'POLARIS_ROUTER_JOB';
const PIPE_FD = 3;

export interface Job {
  readonly command: ModuleCommand;
  readonly file: string;
  /** Whether `file` runs as the main module. Otherwise it is imported, which shows its exports. */
  readonly isMain: boolean;
  /** The variables from `--env-file` that are too long to start a process with. */
  readonly longVariables: Readonly<Record<string, string>>;
  readonly base: OpenApiBase;
  /** For a cluster's worker: when the primary began to load, since they share one time limit. */
  readonly startedAt?: number;
}

export type Outcome = { readonly notes?: readonly string[] } & (
  | { readonly kind: 'answer'; readonly answer: unknown }
  | { readonly kind: 'failure' | 'no-routes'; readonly lines: readonly string[] }
  | { readonly kind: 'run-as-main' }
);

/** The flag with which Node must be started to take a job. */
export function preloadFlag(): string {
  return `--require=${require.resolve('../cli/preload')}`;
}

/** The file that Node must be given as its main module. */
export function mainFileOf({ file, isMain }: Job): string {
  return isMain ? file : require.resolve('../cli/importer');
}

/** `start` must give its process the variables, and a pipe as the fourth entry of `stdio`. */
export async function sendJob(
  job: Job,
  start: (variables: Record<string, string>) => ChildProcess,
  onLoaded: () => void,
): Promise<Outcome> {
  const bytes = serialize(job);
  const child = start({ [JOB_VARIABLE]: String(bytes.length) });
  const pipe = child.stdio[PIPE_FD] as Duplex;
  const chunks: Buffer[] = [];
  // A process that ends early breaks the pipe, and its exit status tells more than that error.
  pipe.on('error', () => {});
  pipe.once('data', onLoaded).on('data', (chunk: Buffer) => chunks.push(chunk));
  pipe.write(bytes);
  const closed = new Promise((done) => pipe.on('close', done));
  // This rejects if the process could not be started.
  const exit = once(child, 'exit') as Promise<[number | null, string | null]>;
  await Promise.race([closed, exit.then(() => closed)]);
  try {
    return deserialize(Buffer.concat(chunks).subarray(1)) as Outcome;
  } catch {
    const [status, signal] = await exit;
    const how = signal ?? `exit status ${status}`;
    return {
      kind: status === 0 ? 'no-routes' : 'failure',
      lines: [`${job.command.module} ended the process before it had loaded (${how})`],
    };
  }
}

/** Also clears the variable, so that the processes which the module starts look for no job. */
export function receiveJob(): Job {
  const bytes = Buffer.alloc(Number(process.env[JOB_VARIABLE]));
  delete process.env[JOB_VARIABLE];
  for (let filled = 0; filled < bytes.length;) {
    const count = readSync(PIPE_FD, bytes, filled, bytes.length - filled, null);
    if (count === 0) throw new Error('polaris-router ended before it had sent its job');
    filled += count;
  }
  return deserialize(bytes) as Job;
}

let hasSentLoaded = false;

/** Stops the command's clock, since `--timeout` limits the loading and not the inspection. */
export function sendLoaded(): void {
  if (!hasSentLoaded) send(Buffer.from('.'));
  hasSentLoaded = true;
}

export function sendOutcome(outcome: Outcome): void {
  sendLoaded();
  send(serialize(outcome));
  closeSync(PIPE_FD);
}

function send(bytes: Buffer): void {
  try {
    writeFileSync(PIPE_FD, bytes);
  } catch {
    // No one is listening: the command has been killed, or another worker has answered first.
  }
}
