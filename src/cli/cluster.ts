import type { ChildProcess } from 'node:child_process';
import cluster, { type Worker } from 'node:cluster';
import { resolve } from 'node:path';
import { mainFileOf, preloadFlag, sendJob, sendLoaded, type Job, type Outcome } from './channel';
import { asksIfMain } from './pretend';

/**
 * A clustered app declares its routes in its workers. They are really forked, so that they get the
 * primary's settings and messages, and each is given the job. Resolves once the module has forked.
 */
export function passJobToWorkers(job: Job): Promise<readonly Promise<Outcome>[]> {
  const { fork } = cluster;
  const outcomes: Promise<Outcome>[] = [];
  return new Promise((onFork) => {
    if (!cluster.isPrimary) return;
    cluster.fork = (env?: object): Worker => {
      const { settings } = cluster;
      const { exec = process.argv[1]!, execArgv = process.execArgv, silent, stdio } = settings;
      const workerJob = jobFor(require.resolve(resolve(settings.cwd ?? '', exec)), job);
      const standardStreams = [0, 1, 2].map((fd): unknown => {
        const given: unknown = stdio?.[fd];
        return given && given !== 'ipc' ? given : silent ? 'pipe' : 'inherit';
      });
      let worker: Worker | undefined;
      const start = (variables: object): ChildProcess => {
        cluster.setupPrimary({
          exec: mainFileOf(workerJob),
          execArgv: [preloadFlag(), ...execArgv],
          stdio: [...standardStreams, 'pipe', 'ipc'],
        });
        worker = fork({ ...env, ...variables });
        Object.assign(cluster, { settings });
        return worker.process;
      };
      outcomes.push(sendJob(workerJob, start, sendLoaded));
      onFork(outcomes);
      return worker!;
    };
  });
}

function jobFor(exec: string, job: Job): Job {
  if (exec !== job.file && exec !== mainFileOf(job)) return { ...job, file: exec, isMain: true };
  return { ...job, isMain: job.command.exportName === undefined && asksIfMain(job.file) };
}

/** The outcome of the first worker that has routes or fails. Some workers only do background work. */
export async function outcomeOfWorkers(
  outcomes: readonly Promise<Outcome>[],
): Promise<Outcome | undefined> {
  // The list is copied, since a primary may replace each worker that ends, for ever.
  await outcomes[0];
  for (const pending of [...outcomes]) {
    const outcome = await pending;
    if (outcome.kind !== 'no-routes') return outcome;
  }
  return undefined;
}
