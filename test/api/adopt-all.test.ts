// In processes of their own, since adoptAll changes the Express that it is given.
import { adoptAll } from 'polaris-router';
import { express5 } from '../support/express';
import { scratchProject } from '../support/package';

const ASK = `async function ask(app, ...urls) {
  const answers = [];
  for (const url of urls) answers.push((await require('supertest')(app).get(url)).text);
  console.log(answers.join());
}`;
const HANDLERS = `const say = (text) => (req, res) => res.send(text), deny = (req, res, next) => res.send('denied');`;

describe.each(['express4', 'express'])('with the package %s', (name) => {
  const project = scratchProject(name);
  const preload = (options) =>
    `require('polaris-router').adoptAll(require('express'), { ${options} });`;
  project.write({
    'users.mjs': `import { Router } from 'express'; ${HANDLERS}
      export default Router().get('/:id', say('id')).get('/me', say('me'));`,
    'server.mjs': `import express from 'express'; import { createRequire } from 'node:module';
      import users from './users.mjs';
      const require = createRequire(import.meta.url); ${HANDLERS} ${ASK}
      const app = express(), admin = express();
      const hidden = new express.Router().get('/:page', deny).get('/plans', say('secret'));
      admin.use('/r', express.Router({ mergeParams: true }).get('/:name', deny).get('/pay', say('secret')));
      app.use('/users', users).use('/admin', admin).use('/hidden', (req, res, next) => hidden(req, res, next));
      if (process.argv[2] === 'ask') ask(app, '/users/me', '/admin/r/pay', '/hidden/plans');`,
    'bare.cjs': preload(''),
  });
  const run = (name, source) => {
    project.write({
      [name]: `const express = require('express'), { adopt, adoptAll, routerOf } = require('polaris-router'); ${HANDLERS} ${ASK} ${source}`,
    });
    return project.node([name]);
  };

  test.concurrent('a preload with the printed list switches an unchanged app', async () => {
    const { stdout } = await project.cli('check server.mjs');
    expect(stdout).toMatch(/would start to run.*\/users\/:id.*would change.*\/admin\/r\/:name/is);
    project.write({ 'polaris.cjs': preload(stdout.slice(stdout.lastIndexOf('guards: ['))) });
    expect(await project.node(['-r', './polaris.cjs', 'server.mjs', 'ask'])).toMatchObject({
      stdout: 'me,denied,denied\n',
      stderr: '',
    });
    const after = await project.cli('check server.mjs --import ./polaris.cjs');
    expect(after).toMatchObject({ status: 0, stdout: expect.stringContaining('Checked 6 routes') });
  });

  test.concurrent('without a list the changes happen, and are told of', async () => {
    const { stdout, stderr } = await project.node(['-r', './bare.cjs', 'server.mjs', 'ask']);
    expect([stdout, stderr.match(/guards: .*/g)]).toEqual([
      'me,secret,secret\n',
      ['guards: GET /admin/r/:name', 'guards: GET /:page'],
    ]);
    const checked = await project.cli('check server.mjs --json', { NODE_OPTIONS: '-r ./bare.cjs' });
    expect(JSON.parse(checked.stdout)).toMatchObject([
      { kind: 'overtaken', keep: 'GET /admin/r/:name' },
      { kind: 'overtaken', keep: 'GET /:page' },
    ]);
  });

  test.concurrent(
    'a later adopt adds its options, and an earlier router draws one warning',
    async () => {
      const { stdout, stderr } = await run(
        'later.cjs',
        `const early = express.Router().get('/:id', say('id')).get('/me', say('me'));
      adoptAll(express, { guards: ['GET /a/:x'] });
      const app = adopt(express(), { guards: ['GET /b/:x'] }).use('/e', early).use('/f', express.Router().use(early));
      for (const path of ['/a', '/b']) app.get(path + '/:x', deny).get(path + '/me', say('secret'));
      const late = adopt(express().get('/:x', deny).get('/me', say('secret')), { guards: ['GET /:x'] });
      console.log(routerOf(app).routes().length);
      ask(app, '/a/me', '/b/me', '/e/me').then(() => ask(late, '/me'));`,
      );
      expect([stdout, stderr.match(/POLARIS_\w+/g)]).toEqual([
        '4\ndenied,denied,id\ndenied\n',
        ['POLARIS_STOCK_ROUTER'],
      ]);
    },
  );

  test.concurrent('two copies of Express take one list', async () => {
    const { stdout, stderr } = await run(
      'copies.cjs',
      `const other = require('express4-oldest');
      for (const copy of [express, other]) adoptAll(copy, { guards: ['GET /a/:x', 'GET /b/:x', 'GET /gone'] });
      const app = express().get('/a/:x', deny).get('/a/me', say('secret'));
      app.use('/b', other.Router().get('/:x', deny).get('/me', say('secret')));
      app.use('/c', express.Router().use((req, res, next) => apart(req, res, next)));
      const apart = other.Router().get('/:x', say('id')).get('/me', say('me'));
      ask(app, '/a/me', '/b/me', '/c/me');`,
    );
    expect([stdout, stderr.match(/The entry ".*"/g)]).toEqual([
      'denied,denied,me\n',
      ['The entry "GET /gone"'],
    ]);
  });

  test.concurrent(
    "its routers have their Express's syntax and ways, and what tools add to Express's",
    async () => {
      const { stdout, stderr } = await run(
        'ways.cjs',
        `async function facts() {
        (express.application.lazyrouter ? express.Router : express.Router.prototype).extra = function () { return this.get('/extra', say('extra')); };
        const attempt = (act) => { try { return typeof act(); } catch (error) { return error.message.slice(0, 25); } };
        const app = express().use(express.Router({ strict: true }).extra().put('/extra', deny));
        const client = require('supertest')(app);
        console.log(JSON.stringify([
          attempt(() => express.Router().get('/:id?', deny)), attempt(() => express.Router().use('/a')), express.Router() instanceof express.Router,
          (await client.options('/extra')).text, (await client.get('/extra/')).status,
        ]));
      }
      facts().then(() => adoptAll(express)).then(facts);`,
      );
      const [theirs, ours] = stdout.split('\n');
      expect([ours, stderr]).toEqual([theirs, '']);
      expect(theirs).toContain('PUT');
    },
  );
});

test('adoptAll says what it takes', () => {
  for (const other of [undefined, express5(), express5.Router])
    expect(() => adoptAll(other)).toThrow('adoptAll takes the express module');
  expect(() => adoptAll({ ...express5 })).toThrow('the default export');
  const { Router } = express5;
  expect(() => adoptAll(express5, { guards: 'GET /a' })).toThrow('option guards');
  expect(express5.Router).toBe(Router);
});
