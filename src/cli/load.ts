import Module from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { setLocator, type Locator } from '../registry/sites';
import { UsageError, type Target } from './command';
import { pretendToListen } from './listen';
import { locate } from './locate';
import { Recorder } from './recorder';
import { linesOf, tell } from './terminal';

/** An app that listens is taken to be complete once it has declared nothing for this long. */
const QUIET_MS = 2000;
const POLL_MS = 50;

export interface Loaded {
  /** As `import` gives them; undefined if the module ran as the main one, or is still waiting. */
  readonly exports: unknown;
  readonly recorder: Recorder;
  /** Whether time ran out while the module still had work pending. */
  readonly isCutShort: boolean;
}

export function fileOf(module: string): string {
  try {
    return require.resolve(resolve(module));
  } catch {
    throw new UsageError(`cannot find the module ${module}`);
  }
}

/** Runs a module until it has nothing left to do, or listens and has gone quiet. Fails if the module does. */
export function load(target: Target, isMain: boolean): Promise<Loaded> {
  const { module, moduleArgs, timeoutSeconds } = target;
  const file = fileOf(module);
  const deadline = Date.now() + 1000 * timeoutSeconds;
  let lastActivity = Date.now();
  let hasListened = false;
  let exports: unknown;

  const locator: Locator = () => ((lastActivity = Date.now()), locate());
  const recorder = new Recorder(locator);
  setLocator(locator);
  recorder.start();
  pretendToListen(() => ((hasListened = true), (lastActivity = Date.now())));
  process.argv.splice(1, Infinity, isMain ? file : process.argv[1]!, ...moduleArgs);

  const onEarlyExit = (): void => {
    tell([`${module} ended the process before it had loaded`]);
    process.exitCode = 2;
  };
  process.once('exit', onEarlyExit);

  const loading = new Promise<Loaded>((done, fail) => {
    const crash = (thrown: unknown): void => fail(failure(module, thrown));
    const finish = (isCutShort: boolean): void => {
      if (process.exitCode)
        fail(new UsageError(`${module} set the exit status ${process.exitCode}`));
      else done({ exports, recorder, isCutShort });
    };
    process
      .prependListener('uncaughtException', crash)
      .prependListener('unhandledRejection', crash);
    // A module that waits for something that never comes has not loaded.
    process.once('beforeExit', () => (isMain || exports || hasListened) && finish(false));
    setInterval(() => {
      const isQuiet = hasListened && Date.now() - lastActivity > QUIET_MS;
      if (isQuiet || Date.now() > deadline) finish(!hasListened);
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
