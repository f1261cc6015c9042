import type { ChildProcess } from 'node:child_process';
import cluster from 'node:cluster';
import { subscribe } from 'node:diagnostics_channel';
import { answerTo } from './answers';
import { receiveJob, sendLoaded, sendOutcome, type Job, type Outcome } from './channel';
import { outcomeOfWorkers, passJobToWorkers } from './cluster';
import { load } from './load';
import { asksIfMain } from './pretend';
import { NoRoutesError, subjectsIn } from './subjects';
import { linesOf } from './terminal';

// Runs in the module's process, ahead of the module: watches it load, and answers the command.

async function outcomeOf(job: Job, note: (text: string) => void): Promise<Outcome> {
  const forked = passJobToWorkers(job).then(outcomeOfWorkers);
  const loading = load(job);
  const fromWorkers = await Promise.race([
    forked,
    loading.then(() => (Object.keys(cluster.workers ?? {}).length > 0 ? forked : undefined)),
  ]);
  if (fromWorkers) return fromWorkers;

  const loaded = await loading;
  sendLoaded();
  const subjects = subjectsIn(loaded, job.command);
  const { busyAfter, made } = loaded;
  // An entry file may set its app up only as the main module. That takes a new process, since ESM runs once.
  const mayNeedMain =
    !(job.isMain || busyAfter || made || subjects.isExplicit) &&
    subjects.chosen.every((subject) => subject.routes().length === 0);
  if (mayNeedMain && asksIfMain(job.file)) return { kind: 'run-as-main' };
  return { kind: 'answer', answer: answerTo(job, subjects, busyAfter, note) };
}

/** The command ends our process group, but a detached process is in a group of its own. */
function endChildrenOnExit(): void {
  const children: ChildProcess[] = [];
  subscribe('child_process', (message) =>
    children.push((message as { process: ChildProcess }).process),
  );
  process.on('exit', () => children.forEach((child) => child.pid && child.kill()));
}

async function exit(): Promise<void> {
  try {
    for (const stream of [process.stdout, process.stderr])
      if (stream.writableLength > 0) await new Promise((flushed) => stream.write('', flushed));
    process.exit();
  } finally {
    // The module may have replaced `exit`, or throw as it is called.
    process.kill(process.pid, 'SIGKILL');
  }
}

async function main(): Promise<void> {
  const job = { startedAt: Date.now(), ...receiveJob() };
  Object.assign(process.env, job.longVariables);
  endChildrenOnExit();
  const notes: string[] = [];
  const outcome = await outcomeOf(job, (text) => notes.push(text)).catch(
    (error: unknown): Outcome => ({
      kind: error instanceof NoRoutesError ? 'no-routes' : 'failure',
      lines: linesOf(error),
    }),
  );
  // A worker stays alive until the primary ends, or the primary would take the worker's exit for a crash.
  if (cluster.isWorker) process.channel?.ref();
  sendOutcome({ notes, ...outcome });
  if (cluster.isPrimary) await exit();
}

void main();
