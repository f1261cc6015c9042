// Writes the package's JavaScript to a folder: `node scripts/bundle.mjs dist`.
// Node pays for each file and each kilobyte that it loads. So the source is joined into a few
// chunks, and a chunk is loaded when something of it is first used. Each module is in one chunk.
import { transform } from 'esbuild';
import { dirname, posix, relative, resolve, sep } from 'node:path';
import process from 'node:process';
import { rollup } from 'rollup';

const ENTRIES = [
  'index',
  'path',
  'opentelemetry',
  'validate',
  'openapi',
  'cli/main',
  'cli/preload',
  'cli/child',
  'cli/importer',
];

// A module's chunk is the first that fits. Plain routes need only `router` and `shared`.
const CHUNKS = {
  // What `polaris-router/path` uses too, which must import nothing from Node.
  'lib/shared':
    /^pattern\/(printable$|group-by$|syntax\/(options|plain|join|limits|pattern-error)$|match\/(params|reading)$|rank\/(rank|joined|shape)$)/,
  'lib/linear': /^(pattern\/match\/(?!matcher$|safety$)|router\/table\/(sieve|grams)$)/,
  'lib/rivals':
    /^(router\/(overtaking\/(overtaken|describe)|order\/(guards|passing|handler-source|routes-at|trace|find))|router\/examples\/samples)$/,
  'lib/stack': /^router\/registry\/(stack|foreign|layer-fields)$/,
  'lib/router': /^(router(?!\/examples)|api|express)\//,
  'lib/express4': /^pattern\/syntax\/express4$/,
  'lib/express5': /^pattern\/syntax\/express5$/,
  'lib/regex': /^pattern\/syntax\/regex$/,
  'lib/patterns': /^pattern\//,
  'lib/toolkit': /^path\//,
  'lib/inspect': /^(check|router\/examples)\//,
  'lib/links': /^links\//,
  'lib/validate': /^contract\/validate\//,
  'lib/openapi': /^contract\/openapi\//,
  'cli/command': /^cli\//,
};

const TABLE = 'lib/chunks.js';
const STRICT = "'use strict';";

function chunkOf(file) {
  const module = relative('src', file).replaceAll(sep, '/').replace(/\.ts$/, '');
  if (ENTRIES.includes(module)) return undefined;
  const chunk = Object.keys(CHUNKS).find((name) => CHUNKS[name].test(module));
  if (!chunk) throw new Error(`${file} belongs to no chunk`);
  return chunk;
}

const typescript = {
  name: 'typescript',
  resolveId: (path, importer) =>
    importer ? path.startsWith('.') && resolve(dirname(importer), `${path}.ts`) : null,
  transform: (source) =>
    transform(source, {
      loader: 'ts',
      target: 'es2022',
      tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } },
    }).then(({ code }) => code),
};

/**
 * A chunk is a function that runs once for each `chunks` table, which the entries share. Left to
 * Node's cache, one that is first needed after `jest.resetModules()` would load a second copy of the rest.
 */
const onFirstUse = {
  name: 'on-first-use',
  renderChunk(code, { fileName, isEntry }) {
    const lazy = code.replace(
      /^var ([\w$]+) = (require\('(\.[^']*)'\));$/gm,
      (_, name, load, path) => {
        // The proxy puts the chunk in its own place. Bundlers still see a plain `require`.
        const chunk = `chunks['${posix.join(fileName, '..', path)}'] ??= ${load}(chunks)`;
        return `var ${name} = new Proxy({}, { get: (_, key) => (${name} = ${chunk})[key] });`;
      },
    );
    if (!isEntry)
      return `module.exports = (function (chunks) { ${lazy.replace(STRICT, '$& var exports = {};')}\nreturn exports;\n});`;
    const table = posix.relative(posix.dirname(fileName), TABLE);
    return (
      lazy
        .replace(STRICT, `$& var chunks = require('./${table}');`)
        // In the form that Node recognises as a named export for `import`.
        .replace(
          /^exports\.(\w+) = ([\w$]+\.[\w$]+);$/gm,
          "Object.defineProperty(exports, '$1', { enumerable: true, get: function () { return $2; } });",
        )
    );
  },
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: TABLE, source: 'module.exports = {};\n' });
  },
};

const bundle = await rollup({
  input: Object.fromEntries(ENTRIES.map((name) => [name, resolve(`src/${name}.ts`)])),
  plugins: [typescript, onFirstUse],
  treeshake: { moduleSideEffects: false },
  // Chunks may need each other, since none is loaded until it is used.
  onwarn: (warning, warn) => warning.code === 'CIRCULAR_CHUNK' || warn(warning),
});
await bundle.write({
  dir: process.argv[2],
  format: 'cjs',
  esModule: true,
  exports: 'named',
  chunkFileNames: '[name].js',
  manualChunks: chunkOf,
  hoistTransitiveImports: false,
});
