const { transformSync } = require('esbuild');

/** Jest's transformer. It has no cache key of its own: Jest's covers the text and the path. */
exports.process = (source, sourcefile) =>
  transformSync(source, {
    loader: 'ts',
    format: 'cjs',
    target: 'es2022',
    sourcefile,
    sourcemap: true,
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, alwaysStrict: true } },
  });
