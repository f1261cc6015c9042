import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';

const TYPESCRIPT = /\.(?:[cm]?ts|tsx)$/;
const LOADERS = /\b(?:tsx|ts-node|tsimp|jiti|swc-node|oxc-node|esbuild-register|babel\/register)\b/;
const STRIP_TYPES = '--experimental-strip-types';
const NEEDS_LOADER = /^SyntaxError|MODULE_NOT_FOUND|ERR_UNSUPPORTED_/;

/** What Node needs to run `file` and the preloads, beside the flags that it is given. */
export function typeScriptFlags(file: string, given: readonly string[]): string[] {
  const flags = given.join(' ');
  if (![file, ...given].some((each) => TYPESCRIPT.test(each)) || LOADERS.test(flags)) return [];
  try {
    const tsx = require.resolve('tsx', { paths: [dirname(file), process.cwd()] });
    return [`--import=${pathToFileURL(tsx).href}`];
  } catch {
    // Some versions strip types only when asked.
    const mayAsk = process.allowedNodeEnvironmentFlags.has(STRIP_TYPES);
    return mayAsk && !flags.includes('strip-types') ? [STRIP_TYPES] : [];
  }
}

/**
 * Whether to `require` it. `import` passes ts-node's CommonJS hook by, and on Node 22 it gives
 * stripped CommonJS a `require` that cannot load Express.
 */
export function isCommonJsTypeScript(file: string): boolean {
  if (!TYPESCRIPT.test(file)) return false;
  const source = readFileSync(file, 'utf8');
  return (
    ownFlags().includes('ts-node/register') ||
    (/\brequire\(/.test(source) && !/^\s*(?:import|export)\b(?!\s+type\b|\()/m.test(source))
  );
}

function ownFlags(): string {
  return [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
}

/** For an error that a loader may mend: stripping types leaves enums, decorators and imports as they are. */
export function adviceOnTypeScript(file: string, thrown: unknown): string[] {
  const { name, code } = Object(thrown) as NodeJS.ErrnoException;
  const needsLoader =
    code === 'ERR_UNKNOWN_FILE_EXTENSION' ||
    (TYPESCRIPT.test(file) && !LOADERS.test(ownFlags()) && NEEDS_LOADER.test(`${name} ${code}`));
  return needsLoader
    ? [
        'It may need a loader. For TypeScript, run npm install --save-dev tsx, and add --import tsx if the entry file is JavaScript.',
      ]
    : [];
}
