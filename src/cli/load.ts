import cluster from 'node:cluster';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { setCommandHook, type CommandHook } from '../router/registry/sites';
import type { Job } from './channel';
import { DEFAULT_TIMEOUT, UsageError } from './command';
import { functionsIn, isFactory } from './exports';
import { pretendToListen } from './stand-ins';
import { locate } from './locate';
import { Recorder } from './recorder';
import { linesOf } from './terminal';
import { adviceOnTypeScript, isCommonJsTypeScript } from './typescript';

/** Unless `--timeout` is given, an app that listens is taken to be complete once it has declared nothing for this long. */
const QUIET_MS = 2000;
const POLL_MS = 50;

export interface Loaded {
  /** As `import` gives them; undefined if the module ran as the main one, or is still waiting. */
  readonly exports: unknown;
  /** If `--export` names a factory: what that gave. */
  readonly made: { readonly value: unknown } | undefined;
  readonly recorder: Recorder;
  /** If the module still had work pending: after how many seconds the wait ended. */
  readonly busyAfter: number | undefined;
}

let onPreloadsDone: (() => void) | undefined;

/** Node has loaded each `--import`, so it is the module's turn. */
export function importModule(): void {
  onPreloadsDone?.();
}

/**
 * Watches the module run until it has nothing left to do, or seems ready and has gone quiet. Fails if
 * the module does. `isReady` says whether its exports are what was asked for.
 */
export function load(
  { command, file, isMain }: Job,
  isReady: (exports: unknown) => boolean,
): Promise<Loaded> {
  const { module, exportName, imports, timeoutSeconds } = command;
  const start = Date.now();
  let lastActivity = start;
  let hasListened = false;
  let exports: unknown;
  let made: Loaded['made'];
  let isInFactory = false;
  let running = isMain ? module : imports.map((each) => `--import ${each}`).join(' or ');
  const refusals: unknown[] = [];

  const hook: CommandHook = {
    locate: () => ((lastActivity = Date.now()), locate(file)),
    noteRefusal: (error) => void refusals.push(error),
    noteRouter: (router) => void recorder.swappedRouters.add(router),
  };
  const recorder: Recorder = new Recorder(hook);
  setCommandHook(hook);
  recorder.start();
  pretendToListen(() => ((hasListened = true), (lastActivity = Date.now())));
  // A clustered app declares its routes in the workers, so be one.
  Object.assign(cluster, {
    isPrimary: false,
    isMaster: false,
    isWorker: true,
    worker: { id: 1, process },
  });

  async function run(): Promise<void> {
    running = module;
    exports = isCommonJsTypeScript(file)
      ? { default: createRequire(file)(file) as unknown }
      : await import(pathToFileURL(file).href);
    const factory = exportName && functionsIn(exports, isFactory).get(exportName);
    if (!factory) return;
    isInFactory = true;
    made = { value: await factory() };
    isInFactory = false;
  }

  return new Promise<Loaded>((done, fail) => {
    const crash = (thrown: unknown): void =>
      fail(
        new UsageError(
          `${running || 'a preload'} threw while loading:`,
          ...linesOf(thrown),
          ...adviceOnTypeScript(file, thrown),
        ),
      );
    const finish = (busyAfter: number | undefined): void => {
      if (refusals.length > 0) crash(refusals[0]);
      else if (process.exitCode)
        fail(new UsageError(`${module} set the exit status ${process.exitCode}`));
      else if (isInFactory) fail(unsettled(`${exportName}() of ${module}`, busyAfter));
      else done({ exports, made, recorder, busyAfter });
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
      else if (isQuiet && !isInFactory && (hasListened || made || isReady(exports)))
        finish(Math.round((now - start) / 1000));
    }, POLL_MS).unref();

    onPreloadsDone = () => void run().catch(crash);
  });
}

function unsettled(call: string, busyAfter: number | undefined): UsageError {
  return new UsageError(
    busyAfter
      ? `${call} gave no app within ${busyAfter} s, which --timeout sets.`
      : `${call} waits for something that never comes.`,
  );
}
