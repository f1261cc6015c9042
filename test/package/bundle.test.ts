import { build } from 'esbuild';
import { join } from 'node:path';
import { scratchProject } from '../support/package';

const APP = `
  const express = require('express');
  const { Router, adopt, match, named, routerOf, PatternError } = require('polaris-router');
  const { openapi } = require('polaris-router/openapi');
  const show = (req, res) => res.json(req.params);
  const deny = (req, res, next) => res.sendStatus(401);
  const gate = (req, res, next) => (req.get('version') ? next() : next('router'));
  const sub = adopt(express()).get('/items/:id', named('item'), show);
  const app = adopt(express(), { guards: [] });
  app.get('/:a/items/:id', deny).use('/shop', sub);
  app.use('/v', Router().use(gate).get('/u', show)).use('/v', Router().get('/u', named('u'), show).get('/f/*rest', show));
  const router = routerOf(app);
  let refusal;
  try { Router().get('/(', show); } catch (error) { refusal = [error.name, error instanceof PatternError]; }
  const url = '/v/f/' + 'a/'.repeat(3000);
  app({ method: 'GET', url, headers: {} }, { setHeader() {}, json(params) {
    console.log(JSON.stringify([
      router.url('item', { id: 7 }), router.url('u'), router.routes().map(({ pattern }) => pattern),
      router.check().map(({ kind, patterns, keep }) => [kind, patterns, keep]),
      Object.keys(openapi(app, { info: { title: 'a', version: '1' } }).paths),
      Router().name, refusal, match('/:a')('/b').params, params.rest.length,
    ]));
  } });`;

test.concurrent.each(['express4', 'express'])(
  'a minified bundle with %s does what the program does',
  async (name) => {
    const project = scratchProject(name);
    project.write({ 'app.cjs': APP });
    const [entry, outfile] = ['app.cjs', 'bundle.cjs'].map((file) => join(project.folder, file));
    await build({
      entryPoints: [entry],
      outfile,
      bundle: true,
      minify: true,
      platform: 'node',
      logLevel: 'error',
    });
    const [plain, bundled] = await Promise.all([project.node([entry]), project.node([outfile])]);
    expect(plain).toMatchObject({
      stderr: '',
      stdout: expect.stringContaining('["/shop/items/7","/v/u"'),
    });
    expect(bundled).toEqual(plain);
  },
);

test.concurrent('a bundler keeps an import of polaris-router/register', async () => {
  const project = scratchProject();
  project.write({
    'app.mjs': `import 'polaris-router/register';
      import express from 'express';
      console.log('explain' in express.Router());`,
  });
  const [entry, outfile] = ['app.mjs', 'bundle.cjs'].map((file) => join(project.folder, file));
  await build({
    entryPoints: [entry],
    outfile,
    bundle: true,
    platform: 'node',
    external: ['express'],
    logLevel: 'error',
  });
  expect(await project.node([outfile])).toMatchObject({ stdout: 'true\n', stderr: '' });
});
