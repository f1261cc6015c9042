import cluster from 'node:cluster';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Job } from './channel';
import { DEFAULT_TIMEOUT, UsageError } from './command';
import { Recorder } from './recorder';
import { pretendMainIs, pretendToListen } from './pretend';
import { exportsRouter, factoryIn, type Loaded } from './subjects';
import { linesOf, tell } from './terminal';
import { adviceOnTypeScript, needsRequire } from './typescript';

/** Unless `--timeout` is given, an app that listens is taken to be complete once it has declared nothing for this long. */
const QUIET_MS = 2000;
const POLL_MS = 50;

let onPreloadsDone: (() => void) | undefined;

/** Loads the module. `importer.ts` calls this, and Node runs that file once every `--import` has loaded. */
export function importModule(): void {
  onPreloadsDone?.();
}

/** Watches the module run until it has nothing left to do, or seems ready and has gone quiet. Fails if the module does. */
export function load({ command, file, isMain, startedAt = Date.now() }: Job): Promise<Loaded> {
  const { module, exportName, imports, timeoutSeconds } = command;
  let listenedAt = 0;
  let exports: unknown;
  let made: Loaded['made'];
  let isInFactory = false;
  let running = isMain ? module : imports.map((each) => `--import ${each}`).join(' or ');

  const recorder = new Recorder(file);
  recorder.start();
  pretendToListen(() => {
    listenedAt = Date.now();
    // A worker that listens no longer waits for its primary, so their channel must not keep it alive.
    if (cluster.isWorker) process.channel?.unref();
  });

  async function run(): Promise<void> {
    running = module;
    pretendMainIs(file);
    exports = needsRequire(file)
      ? { default: createRequire(file)(file) as unknown }
      : await import(pathToFileURL(file).href);
    const factory = exportName && factoryIn(exports, exportName);
    if (!factory) return;
    isInFactory = true;
    made = { value: await factory() };
    isInFactory = false;
  }

  return new Promise<Loaded>((done, fail) => {
    // An app may catch a refused pattern, log it and exit, which leaves no error to put the advice in.
    const adviseOnExit = (): void => {
      const advice = recorder.adviceOnRefusals();
      if (advice.length > 0) tell(advice);
    };
    const crash = (thrown: unknown): void => {
      process.off('exit', adviseOnExit);
      fail(
        new UsageError(
          `${running || 'a preload'} threw while loading:`,
          ...linesOf(thrown),
          ...adviceOnTypeScript(file, thrown),
          ...recorder.adviceOnRefusals(),
        ),
      );
    };
    const finish = (busyAfter: number | undefined): void => {
      const [refusal] = recorder.refusals;
      if (refusal) crash(refusal.error);
      else if (process.exitCode)
        fail(
          new UsageError(
            `${module} set the exit status ${process.exitCode}, so it may not have started. See what it printed.`,
          ),
        );
      else if (isInFactory) fail(unsettled(`${exportName}() of ${module}`, busyAfter));
      else done({ exports, made, recorder, busyAfter });
    };
    process
      .prependListener('uncaughtException', crash)
      .prependListener('unhandledRejection', crash)
      .on('exit', adviseOnExit);
    // Node has nothing left to run. If the module is not the main one, and has neither finished
    // loading nor listened, it is stuck on an `await` and does not count as loaded.
    process.once('beforeExit', () => (isMain || exports || listenedAt) && finish(undefined));
    setInterval(() => {
      const now = Date.now();
      const limit = timeoutSeconds ?? DEFAULT_TIMEOUT;
      const lastActivity = Math.max(startedAt, listenedAt, recorder.lastDeclaredAt);
      const isQuiet = timeoutSeconds === undefined && now - lastActivity > QUIET_MS;
      if (now - startedAt > 1000 * limit) finish(limit);
      else if (isQuiet && !isInFactory && (listenedAt || made || exportsRouter(exports)))
        finish(Math.round((now - startedAt) / 1000));
    }, POLL_MS).unref();

    onPreloadsDone = () => void run().catch(crash);
  });
}

function unsettled(call: string, busyAfter: number | undefined): UsageError {
  return new UsageError(
    busyAfter
      ? `${call} gave no app within ${busyAfter} s, which --timeout sets.`
      : `${call} never settled, and nothing is left that could settle it. See what it awaits.`,
  );
}
