import { build, type Plugin } from 'esbuild';
import express from 'express';
import { METHODS } from 'node:http';
import { join } from 'node:path';
import { Router } from 'polaris-router';
import { listen } from '../listen';

/** Of `node:http` the page needs only the list of methods. For `url`, npm has a port. */
const httpMethods: Plugin = {
  name: 'http-methods',
  setup(bundler) {
    bundler.onResolve({ filter: /^node:http$/ }, ({ path }) => ({ path, namespace: 'http' }));
    bundler.onLoad({ filter: /./, namespace: 'http' }, () => ({
      // CommonJS, so that the unused imports of `serverOptions` are no error.
      contents: `exports.METHODS = ${JSON.stringify(METHODS)};`,
    }));
  },
};

async function main(): Promise<void> {
  const { outputFiles } = await build({
    entryPoints: [join(__dirname, 'page.ts')],
    bundle: true,
    format: 'esm',
    write: false,
    plugins: [httpMethods],
    // The page shows the same finding from `check`.
    define: { 'process.emitWarning': 'console.warn' },
  });

  const router = Router()
    .use((_req, res, next) => {
      res.set('Content-Security-Policy', "default-src 'self'; img-src data:");
      next();
    })
    .get('/', (_req, res) => res.sendFile('index.html', { root: __dirname }))
    .get('/style.css', (_req, res) => res.sendFile('style.css', { root: __dirname }))
    .get('/page.js', (_req, res) => res.type('js').send(outputFiles[0]!.text));

  listen(express().use(router), 3001, (url) => console.log(`The playground is at ${url}`));
}

void main();
