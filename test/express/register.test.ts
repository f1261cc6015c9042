// The flag itself, in processes of its own.
import { build } from 'esbuild';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { scratchProject } from '../support/package';

const FLAG = 'polaris-router/register';
/** Prints whether the app and a router are ours, and the answers to three requests. */
const BODY = `
  const say = (req, res) => res.send(req.route.path + JSON.stringify(req.params));
  const router = Router().get('/:id', say).get('/me', say);
  const app = express().use('/u', router).get('/o/:id?', say).get('*', say);
  const server = app.listen(0, '127.0.0.1', async () => {
    const seen = ['explain' in (app._router ?? app.router), 'explain' in router];
    for (const path of ['/u/me', '/o', '/a/b'])
      seen.push(await (await fetch('http://127.0.0.1:' + (server.address() as any).port + path)).text());
    console.log(seen.join(' '));
    server.close();
    server.closeAllConnections();
  });`;
const JS = BODY.replace(' as any', '');
const CJS = `const express = require('express'), { Router } = express; ${JS}`;
const IMPORTS = `import express, { Router } from 'express';`;
const SWITCHED = 'true true /:id{"id":"me"} /o/:id?{} *{"0":"/a/b"}\n';

describe.each(['express4', 'express'])('with the package %s', (name) => {
  const project = scratchProject(name);
  project.write({
    'app.cjs': CJS,
    'app.mjs': IMPORTS + JS,
    'app.ts': IMPORTS + BODY,
    'app.mts': IMPORTS + BODY,
    'first.cjs': `require('${FLAG}'); ${CJS}`,
    'first.mjs': `import '${FLAG}'; ${IMPORTS}${JS}`,
    'first.mts': `import '${FLAG}'; ${IMPORTS}${BODY}`,
  });

  test.concurrent.each([
    [`-r ${FLAG} app.cjs`],
    [`-r ${FLAG} app.mjs`],
    [`--import ${FLAG} app.cjs`],
    [`--import ${FLAG} app.mjs`],
    ['app.cjs', `-r ${FLAG}`],
    ['app.mjs', `--import ${FLAG}`],
    ['first.cjs'],
    ['first.mjs'],
    [`--disallow-code-generation-from-strings -r ${FLAG} first.cjs`],
    [`--import tsx --import ${FLAG} app.ts`],
    [`-r ${FLAG} --import tsx app.mts`],
    ['--import tsx first.mts'],
  ])('node %s (NODE_OPTIONS: %s)', async (line, options = '') => {
    // Express 4's depd builds functions from strings.
    if (name === 'express4' && line.includes('disallow')) line = line.replace(/^\S+ /, '');
    const result = await project.node(line.split(' '), { NODE_OPTIONS: options });
    expect(result).toEqual({ status: 0, stdout: SWITCHED, stderr: '' });
  });
});

describe('where the flag cannot work, it says so', () => {
  const project = scratchProject('express4');
  const STOCK = SWITCHED.replaceAll('true', 'false');
  const bundle = (entry) =>
    build({
      entryPoints: [join(project.folder, entry)],
      outfile: join(project.folder, `bundled-${entry}`),
      bundle: true,
      platform: 'node',
      logLevel: 'error',
    });
  const codesIn = ({ stderr }) => stderr.match(/POLARIS_\w+/g);

  test.concurrent('in a bundle, whether the flag is inside it or not', async () => {
    project.write({
      'app.cjs': CJS,
      'first.cjs': `require('${FLAG}'); ${CJS}`,
      'idle.cjs': `require('${FLAG}'); require('express')();`,
    });
    await Promise.all(['app.cjs', 'first.cjs', 'idle.cjs'].map(bundle));
    for (const [line, stdout] of [
      [`-r ${FLAG} bundled-app.cjs`, STOCK],
      ['bundled-first.cjs', STOCK],
      ['bundled-idle.cjs', ''],
    ]) {
      const result = await project.node(line.split(' '));
      expect([result.stdout, codesIn(result)]).toEqual([stdout, ['POLARIS_NOT_SWITCHED']]);
      expect(result.stderr).toContain("adoptAll(require('express'), { order: 'registration' })");
    }
  });

  test.concurrent('after the app has been made', async () => {
    project.write({ 'late.cjs': `${CJS} require('${FLAG}');` });
    const result = await project.node(['late.cjs']);
    expect([result.stdout, codesIn(result)]).toEqual([STOCK, ['POLARIS_NOT_SWITCHED']]);
  });

  test.concurrent('on an Express that is too old', async () => {
    const old = scratchProject('express4');
    old.write({ 'app.cjs': CJS, 'node_modules/express/package.json': '{"version":"4.16.4"}' });
    const result = await old.node(['-r', FLAG, 'app.cjs']);
    expect([result.stdout, codesIn(result)]).toEqual([STOCK, ['POLARIS_NOT_SWITCHED']]);
    expect(result.stderr).toContain('Express 4.16.4');
  });

  test.concurrent('but not in a program that has no Express', async () => {
    expect(await project.node(['-r', FLAG, '-e', '0'])).toMatchObject({ status: 0, stderr: '' });
  });
});

test.concurrent('every copy of Express is switched', async () => {
  const project = scratchProject();
  project.write({
    'copies.cjs': `const routers = ['express', 'express4', 'express4-oldest', 'express5-oldest'].map((name) => require(name).Router());
      require('express')().use(routers);
      console.log(routers.map((router) => 'explain' in router).join());`,
  });
  expect(await project.node(['-r', FLAG, 'copies.cjs'])).toMatchObject({
    stdout: 'true,true,true,true\n',
    stderr: '',
  });
});

test.concurrent('express-async-errors works under the flag and under adoptAll', async () => {
  const project = scratchProject('express4');
  cpSync('node_modules/express-async-errors', join(project.folder, 'node_modules/eae'), {
    recursive: true,
  });
  project.write({
    'all.cjs': `require('polaris-router').adoptAll(require('express'), { guards: [] });`,
    'app.cjs': `const express = require('express'); require('eae');
      const fail = async () => { throw new Error('caught'); }, say = (text) => (req, res) => res.send(text);
      const app = express().param('p', fail).use('/a', fail).get('/b', fail).get('/c/:p', say('no'));
      app.use('/u', express.Router().get('/:id', say('id'))).use('/u', express.Router().get('/me', say('me')));
      app.use((error, req, res, next) => res.send(error.message));
      Promise.all(['/a', '/b', '/c/1', '/u/me'].map((url) => require('supertest')(app).get(url)))
        .then((all) => console.log(all.map(({ text }) => text).join()));`,
  });
  for (const [preload, winner] of [
    [FLAG, 'id'],
    ['./all.cjs', 'me'],
  ])
    expect(await project.node(['-r', preload, 'app.cjs'])).toMatchObject({
      stdout: `caught,caught,caught,${winner}\n`,
      stderr: '',
    });
});
