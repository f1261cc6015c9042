import { build, type BuildOptions, type Plugin } from 'esbuild';
import { METHODS } from 'node:http';
import { join } from 'node:path';

/** Of `node:http` the page needs only the list of methods. For `url`, npm has a port. */
const httpMethods: Plugin = {
  name: 'http-methods',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:http$/ }, ({ path }) => ({ path, namespace: 'http' }));
    bundler.onLoad({ filter: /./, namespace: 'http' }, () => ({
      // The shim is CommonJS, so that it is no error to import a name that it lacks.
      contents: `exports.METHODS = ${JSON.stringify(METHODS)};`,
    }));
  },
};

async function bundle(options: BuildOptions): Promise<string> {
  const { outputFiles } = await build({
    ...options,
    bundle: true,
    write: false,
    plugins: [httpMethods],
  });
  return outputFiles[0]!.text;
}

export function bundlePage(): Promise<string> {
  return bundle({ entryPoints: [join(__dirname, 'page.ts')], format: 'esm' });
}

/** A script that declares `loadLibrary`, whose type is in `library.ts`. */
export function bundleLibrary(): Promise<string> {
  return bundle({
    stdin: { contents: "export { Router, guard } from 'polaris-router';", resolveDir: __dirname },
    format: 'iife',
    globalName: 'library',
    banner: { js: "'use strict'; function loadLibrary({ process, Buffer, setImmediate }) {" },
    footer: { js: 'return library; }' },
  });
}
