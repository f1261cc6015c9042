// Joins the source into a few CommonJS files, since Node pays for each file that it loads.
// Rollup puts what several entry points use in a chunk, so that they share one copy of each module.
import { transform } from 'esbuild';
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
const PUBLIC = Object.values(exports).flatMap(
  (entry) => entry.default?.match(/^\.\/dist\/(.*)\.js$/)[1] ?? [],
);
// The command, and the files that it has Node load in the application's process.
const COMMAND = ['cli/main', 'cli/preload', 'cli/child', 'cli/importer'];

const typescript = {
  name: 'typescript',
  resolveId: (path, importer) => (importer ? resolve(dirname(importer), `${path}.ts`) : null),
  async transform(source, sourcefile) {
    const { code, map } = await transform(source, {
      loader: 'ts',
      target: 'es2022',
      sourcefile,
      sourcemap: true,
      // As in tsconfig.json.
      tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    });
    return { code, map };
  },
};

export default {
  input: Object.fromEntries([...PUBLIC, ...COMMAND].map((name) => [name, `src/${name}.ts`])),
  external: (path, importer, isResolved) => !isResolved && Boolean(importer) && path[0] !== '.',
  plugins: [typescript],
  output: {
    dir: 'dist',
    format: 'cjs',
    esModule: true,
    exports: 'named',
    sourcemap: true,
    // The command finds its files from `__dirname`, so chunks must lie as deep as `cli/` does.
    chunkFileNames: 'chunks/[name].js',
    // Node pays for each file at start-up, so all that these two entry points import is one file each.
    manualChunks: { path: ['src/path.ts'], router: ['src/index.ts'] },
    hoistTransitiveImports: false,
  },
};
