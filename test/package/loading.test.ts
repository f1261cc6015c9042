import { build } from 'esbuild';
import { join } from 'node:path';
import { scratchProject } from '../support/package';

const project = scratchProject();

test.concurrent('each part of the package is loaded when it is first needed', async () => {
  project.write({
    'parts.cjs': `const express = require('express');
      let known = new Set(Object.keys(require.cache));
      const news = () => {
        const files = Object.keys(require.cache).filter((file) => !known.has(file) && known.add(file));
        console.log(files.map((file) => /([\\w-]+)(?:.dist|.cjs)?(?:.index)?\\.js$/.exec(file)[1]).sort().join(' '));
      };
      const polaris = require('polaris-router'), show = (req, res) => res.end();
      polaris.adoptAll(express);
      const app = express().use('/u', express.Router().get('/:id', polaris.named('user'), show)).use(show);
      const get = (url) => app({ method: 'GET', url, headers: {} }, { setHeader() {}, end() {} });
      get('/u/7'); news();
      polaris.routerOf(app).url('user', { id: 1 }); news();
      polaris.routerOf(app).check(); news();`,
  });
  const { stdout, stderr } = await project.node(['parts.cjs']);
  const [routing, linking, checking] = stdout.split('\n').map((line) => line.split(' '));
  expect([routing, stderr]).toEqual([['chunks', 'polaris-router', 'router', 'shared'], '']);
  expect([
    linking.includes('links'),
    linking.includes('inspect'),
    checking.includes('inspect'),
  ]).toEqual([true, false, true]);
});

test.concurrent(
  'a part that is first needed after the cache was cleared brings no second copy',
  async () => {
    project.write({
      'reset.cjs': `const { Router, PatternError } = require('polaris-router');
      const router = Router().use('/a', Router().get('/:id', () => {}));
      for (const file of Object.keys(require.cache)) delete require.cache[file];
      try { router.get('/(', () => {}); } catch (error) { console.log(error instanceof PatternError, router.routes()[0].pattern); }`,
    });
    expect(await project.node(['reset.cjs'])).toMatchObject({
      stdout: 'true /a/:id\n',
      stderr: '',
    });
  },
);

test.concurrent('polaris-router/path can be bundled for a browser', async () => {
  project.write({
    'page.mjs': `import { match } from 'polaris-router/path'; console.log(match('/:a-:b')('/x-y').params.b);`,
  });
  const [entry, outfile] = ['page.mjs', 'page.js'].map((file) => join(project.folder, file));
  await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: 'browser',
    logLevel: 'error',
  });
  expect(await project.node([outfile])).toMatchObject({ stdout: 'y\n', stderr: '' });
});
