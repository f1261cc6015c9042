import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Router } from '../router/types';
import { UsageError } from './command';

/** Runs a module, and finds the router among its exports. */
export async function loadRouter(module: string, exportName: string | undefined): Promise<Router> {
  const routers = routersIn(await load(module));
  const names = [...routers.keys()].join(', ');
  if (routers.size === 0) {
    throw new UsageError(
      `${module} exports no polaris router. Export the router itself, not the app.`,
    );
  }
  if (exportName !== undefined) {
    if (routers.has(exportName)) return routers.get(exportName)!;
    throw new UsageError(`${module} exports no router named ${exportName}. It has: ${names}.`);
  }
  const [first] = routers.values();
  const chosen =
    new Set(routers.values()).size === 1
      ? first
      : (routers.get('default') ?? routers.get('router'));
  if (chosen) return chosen;
  throw new UsageError(`${module} exports several routers: ${names}. Choose one with --export.`);
}

async function load(module: string): Promise<unknown> {
  let file: string;
  try {
    file = require.resolve(resolve(module));
  } catch {
    throw new UsageError(`cannot find the module ${module}`);
  }
  // A module that listens on a port in use fails later, on its own. Its routes are no worse for it.
  process.on('uncaughtException', (error) => process.stderr.write(`${module}: ${String(error)}\n`));
  // Reached only if the module exits, or waits for something that never comes.
  const onEarlyExit = (): void => {
    process.stderr.write(`polaris-router: ${module} ended the process before it had loaded\n`);
    process.exitCode = 2;
  };
  process.once('exit', onEarlyExit);
  try {
    return await import(pathToFileURL(file).href);
  } catch (error) {
    if ((error as NodeJS.ErrnoException | null)?.code === 'ERR_UNKNOWN_FILE_EXTENSION') {
      throw new UsageError(
        `${module} needs a loader. For TypeScript, set NODE_OPTIONS='--import tsx'.`,
      );
    }
    throw new UsageError(
      `${module} threw while loading:\n${error instanceof Error ? error.stack : String(error)}`,
    );
  } finally {
    process.off('exit', onEarlyExit);
  }
}

/** `import` shows the exports of a CommonJS module under `default`. */
function routersIn(namespace: unknown): Map<string, Router> {
  const exported = namespace as Record<string, unknown>;
  const commonJs = isRouter(exported.default) ? {} : (Object(exported.default) as object);
  const entries = [...Object.entries(commonJs), ...Object.entries(exported)];
  return new Map(entries.filter((entry): entry is [string, Router] => isRouter(entry[1])));
}

/** By its methods, since the module may use another copy of this package. */
function isRouter(value: unknown): boolean {
  const methods = ['routes', 'explain', 'check'] as const;
  return (
    typeof value === 'function' &&
    methods.every((name) => typeof (value as Router)[name] === 'function')
  );
}
