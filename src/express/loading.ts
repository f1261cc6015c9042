import { readFileSync } from 'node:fs';
import Module, { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { isExpressModule, type ExpressModule } from './module';

/** `folder` is where this copy of Express is installed, if we can find that out. */
type Listener = (express: ExpressModule, folder: string | undefined) => void;

/** Calls `listener` once for each copy of Express: now for those already loaded, and later as each loads. */
export function onEachExpress(listener: Listener): void {
  const seen = new WeakSet<object>();
  const note = (exported: unknown): void => {
    if (!isExpressModule(exported) || seen.has(exported)) return;
    seen.add(exported);
    listener(exported, folderOf(exported));
  };
  // Express is CommonJS, so its files pass through here under `import` too.
  const load = loader._load;
  loader._load = function (this: unknown, ...args) {
    const exported = load.apply(this, args);
    note(exported);
    return exported;
  };
  for (const loaded of Object.values(loader._cache ?? {})) note(loaded?.exports);
}

const loader = Module as unknown as {
  _load(this: unknown, ...args: unknown[]): unknown;
  _cache?: NodeJS.Dict<NodeJS.Module>;
};

function folderOf(express: ExpressModule): string | undefined {
  const file = Object.entries(loader._cache ?? {}).find(
    ([name, loaded]) => /[\\/]lib[\\/]express\.js$/.test(name) && loaded?.exports === express,
  )?.[0];
  return file && dirname(dirname(file));
}

export function versionIn(folder: string): string | undefined {
  try {
    return String(JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).version);
  } catch {
    return undefined;
  }
}

/** The path-to-regexp that this Express loads. Its releases read some patterns differently. */
export function pathToRegexpIn(folder: string, major: 4 | 5): unknown {
  try {
    const fromExpress = createRequire(join(folder, 'index.js'));
    const fromRouter = major === 4 ? fromExpress : createRequire(fromExpress.resolve('router'));
    return fromRouter('path-to-regexp');
  } catch {
    return undefined;
  }
}
