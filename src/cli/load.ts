import cluster from 'node:cluster';
import Module from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { setWitness, type Witness } from '../registry/sites';
import { DEFAULT_TIMEOUT, UsageError, type Target } from './command';
import { pretendToListen } from './listen';
import { locate } from './locate';
import { Recorder } from './recorder';
import { linesOf, tell } from './terminal';

/** Unless `--timeout` is given, an app that listens is taken to be complete once it has declared nothing for this long. */
const QUIET_MS = 2000;
const POLL_MS = 50;

export interface Loaded {
  /** As `import` gives them; undefined if the module ran as the main one, or is still waiting. */
  readonly exports: unknown;
  readonly recorder: Recorder;
  /** If the module still had work pending: after how many seconds the wait ended. */
  readonly busyAfter: number | undefined;
}

export function fileOf(module: string): string {
  try {
    return require.resolve(resolve(module));
  } catch {
    throw new UsageError(`cannot find the module ${module}`);
  }
}

/**
 * Runs a module until it has nothing left to do, or seems ready and has gone quiet. Fails if the module
 * does. `isReady` says whether its exports are what was asked for.
 */
export function load(
  target: Target,
  isMain: boolean,
  isReady: (exports: unknown) => boolean,
): Promise<Loaded> {
  const { module, moduleArgs, timeoutSeconds } = target;
  const file = fileOf(module);
  const start = Date.now();
  let lastActivity = start;
  let hasListened = false;
  let exports: unknown;
  const refusals: unknown[] = [];

  const witness: Witness = {
    locate: () => ((lastActivity = Date.now()), locate()),
    noteRefusal: (error) => void refusals.push(error),
  };
  const recorder = new Recorder(witness);
  setWitness(witness);
  recorder.start();
  pretendToListen(() => ((hasListened = true), (lastActivity = Date.now())));
  // A clustered app declares its routes in the workers, so be one.
  Object.assign(cluster, {
    isPrimary: false,
    isMaster: false,
    isWorker: true,
    worker: { id: 1, process },
  });
  process.argv.splice(1, Infinity, isMain ? file : process.argv[1]!, ...moduleArgs);

  const onEarlyExit = (): void => {
    tell([`${module} ended the process before it had loaded`]);
    process.exitCode = 2;
  };
  process.once('exit', onEarlyExit);

  const loading = new Promise<Loaded>((done, fail) => {
    const crash = (thrown: unknown): void => fail(failure(module, thrown));
    const finish = (busyAfter: number | undefined): void => {
      if (refusals.length > 0) crash(refusals[0]);
      else if (process.exitCode)
        fail(new UsageError(`${module} set the exit status ${process.exitCode}`));
      else done({ exports, recorder, busyAfter });
    };
    process
      .prependListener('uncaughtException', crash)
      .prependListener('unhandledRejection', crash);
    // A module that waits for something that never comes has not loaded.
    process.once('beforeExit', () => (isMain || exports || hasListened) && finish(undefined));
    setInterval(() => {
      const now = Date.now();
      const limit = timeoutSeconds ?? DEFAULT_TIMEOUT;
      const isQuiet = timeoutSeconds === undefined && now - lastActivity > QUIET_MS;
      if (now - start > 1000 * limit) finish(limit);
      else if (isQuiet && (hasListened || isReady(exports)))
        finish(Math.round((now - start) / 1000));
    }, POLL_MS).unref();

    if (isMain) Module.runMain(file);
    else import(pathToFileURL(file).href).then((namespace) => (exports = namespace), crash);
  });
  return loading.finally(() => process.off('exit', onEarlyExit));
}

function failure(module: string, thrown: unknown): UsageError {
  return (thrown as NodeJS.ErrnoException | null)?.code === 'ERR_UNKNOWN_FILE_EXTENSION'
    ? new UsageError(`${module} needs a loader. For TypeScript, set NODE_OPTIONS='--import tsx'.`)
    : new UsageError(`${module} threw while loading:`, ...linesOf(thrown));
}
