import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { scratchProject } from '../support/package';

const FLAG = '--import polaris-router/register';
const ROUTES = `const show = (req, res) => res.end(), pass = (req, res, next) => next();
  const app = express(), users = express.Router();
  app.all('/admin/:page', pass);
  users.get('/:id', show);
  users.get('/me', show);
  app.use('/:lang?/users', users);
  app.use('/sub', express().get('/files/*', show));
  app.get('/:org/billing', pass, show).get('/acme/:page', show);
  app.use('*', show).listen(0);`;
const TABLE = [
  'ALL /admin/:page',
  'GET /:lang?/users/:id',
  'GET /:lang?/users/me',
  'GET /sub/files/*',
  'GET /:org/billing',
  'GET /acme/:page',
];

describe.each(['express4', 'express'])('the command with the flag, on the package %s', (name) => {
  const files = {
    'app.cjs': `const express = require('express'); ${ROUTES}
      module.exports = { app, users };`,
    'first.mjs': `import 'polaris-router/register'; import express from 'express'; ${ROUTES}`,
    'first.cjs': "require('polaris-router/register'); require('./app.cjs');",
    'exports.cjs': "require('polaris-router/register'); module.exports = require('./app.cjs');",
    'ranked.cjs': `require('polaris-router').adoptAll(require('express'), { syntax: 'express4' });
      module.exports = require('./app.cjs');`,
    'long.cjs': `require('express')().get('/a', () => {}).get('/' + 'b'.repeat(9000), () => {});`,
    'catches.cjs': `const app = require('express')().get('/a', () => {});
      try { app.get('/(', () => {}); } catch {}`,
  };
  const project = scratchProject(name);
  project.write(files);
  test.concurrent('--syntax gives the findings that it gives without the flag', async () => {
    project.write({
      'both.cjs': `require('express')().get('/${name === 'express' ? 'f/*path' : 'p/:page?'}', () => {});`,
    });
    const line = `check both.cjs --syntax ${name === 'express' ? 'express4' : 'express5'}`;
    const findings = await json(`${line} ${FLAG}`);
    expect(findings).toEqual(await json(line));
    expect(JSON.stringify(findings)).toContain(name === 'express' ? 'syntax-change' : '/p{/:page}');
  });

  async function json(line, env = {}, { cli } = project) {
    const { stdout, stderr } = await cli(`${line} --json`, env);
    return stdout ? JSON.parse(stdout) : [stderr];
  }
  const table = (routes) =>
    routes.map((each) => (each.method ? `${each.method} ${each.pattern}` : each));

  test.concurrent.each([
    [`app.cjs ${FLAG}`, ''],
    ['app.cjs', FLAG],
    ['app.cjs', '-r polaris-router/register'],
    ['first.mjs', ''],
    ['first.cjs', ''],
  ])('routes %s, with NODE_OPTIONS=%s', async (line, NODE_OPTIONS) => {
    const { stdout, stderr } = await project.cli(`routes ${line} --json`, { NODE_OPTIONS });
    expect(stderr).toBe('');
    expect(table(JSON.parse(stdout))).toEqual(TABLE);
  });

  test.concurrent('explain', async () => {
    const steps = await json(`explain app.cjs /de/users/me ${FLAG}`);
    expect(steps.filter(({ kind }) => kind === 'route')).toMatchObject([
      { pattern: '/:lang?/users/:id', params: { id: 'me' } },
      { pattern: '/:lang?/users/me' },
    ]);
  });

  test.concurrent("check names the app's lines, and only what is wrong today", async () => {
    const findings = await json(`check app.cjs ${FLAG}`);
    expect(findings.find(({ kind }) => kind === 'unreachable').sites).toEqual([
      { pattern: '/:lang?/users/me', handler: 'show', file: 'app.cjs', line: 5 },
      { pattern: '/:lang?/users/:id', handler: 'show', file: 'app.cjs', line: 4 },
    ]);
    expect(findings.filter(({ kind, shadowed }) => kind === 'order-change' && !shadowed)).toEqual(
      [],
    );
  });

  test.concurrent('openapi', async () => {
    const { paths } = await json(`openapi app.cjs ${FLAG}`);
    expect(Object.keys(paths)).toEqual(
      expect.arrayContaining(['/users/{id}', '/{lang}/users/{id}']),
    );
  });

  test.concurrent('a pattern that no Express takes still fails the run', async () => {
    expect(await project.cli(`check catches.cjs ${FLAG}`)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('catches.cjs threw while loading'),
    });
  });

  test.concurrent('a pattern that only Express takes does not fail the run', async () => {
    expect(await project.cli(`routes long.cjs ${FLAG}`)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/GET +\/a /),
    });
  });

  test.concurrent('an app with its own copy of this package', async () => {
    const other = scratchProject(name);
    other.write(files);
    cpSync(join(other.bin, '../../..'), join(other.folder, 'node_modules/polaris-router'), {
      recursive: true,
    });
    for (const file of ['first.cjs', 'exports.cjs'])
      expect(table(await json(`routes ${file}`, {}, other))).toEqual(TABLE);
  });

  test.concurrent('under adoptAll too, the app is chosen over an exported Router()', async () => {
    expect(table(await json('routes ranked.cjs')).sort()).toEqual(TABLE.toSorted());
  });
});

describe('a project that has not installed this package', () => {
  const bare = scratchProject('express', { isIsolated: true });
  bare.write({
    'app.cjs': `const express = require(${JSON.stringify(require.resolve('express'))}); ${ROUTES}`,
  });

  test("gets the command's own register", async () => {
    expect((await bare.cli(`routes app.cjs ${FLAG}`)).stdout).toContain('/sub/files/*');
  });
});
