import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';

const TYPESCRIPT = /\.(?:[cm]?ts|tsx)$/;
const JAVASCRIPT = /\.c?js$|[\\/][^\\/.]*$/;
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
 * Whether `file` must be loaded by `require`. `import` bypasses the compilers that hook CommonJS,
 * such as ts-node/register. And on Node 22, a CommonJS file whose types are stripped gets, under
 * `import`, a `require` that cannot load Express.
 */
export function needsRequire(file: string): boolean {
  if (isDeclaredEsm(file)) return false;
  const source = readFileSync(file, 'utf8');
  const hasImports = /^\s*(?:import|export)\b(?!\s+type\b|\()/m.test(source);
  if (JAVASCRIPT.test(file)) return hasImports && hasCommonJsCompiler();
  return hasCommonJsCompiler() || (!hasImports && /\brequire\(/.test(source));
}

/** A compiler adds extensions to `require`. tsx does so too, but also hooks `import`. */
function hasCommonJsCompiler(): boolean {
  const isAdded = (extension: string): boolean => !['.js', '.json', '.node'].includes(extension);
  return Object.keys(require.extensions).some(isAdded) && !/\btsx\b(?!\/cjs)/.test(ownFlags());
}

function isDeclaredEsm(file: string): boolean {
  if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file);
  for (let folder = dirname(file); ; folder = dirname(folder)) {
    const manifest = join(folder, 'package.json');
    if (existsSync(manifest)) return /"type"\s*:\s*"module"/.test(readFileSync(manifest, 'utf8'));
    if (folder === dirname(folder)) return false;
  }
}

function ownFlags(): string {
  return [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
}

/** Advice for an error that a loader may mend. Node's type stripping handles no enums or decorators. */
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
