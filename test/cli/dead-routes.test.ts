import { scratchProject } from '../support/package';

describe.each(['express4', 'express'])('with the package %s', (express) => {
  const project = scratchProject(express);
  project.write({
    'node_modules/shop/index.js': `const wrap = (handler) => (req, res, next) => handler(req, res).catch(next);
      module.exports = () => require('express').Router()
        .get('/:id', wrap(async (req, res) => res.send('item')))
        .get('/cart', wrap(async (req, res) => res.send('cart')));`,
    'server.js': `const app = require('express')(), show = (req, res) => res.end(), login = (req, res, next) => next();
      app.use('/shop', require('shop')());
      app.get('/org/:org/billing', show).get('/org/acme/:page', show);
      if (process.env.MODERN) app.use('/new', require('polaris-router').Router().get('/:id', login, show).get('/me', show));`,
  });

  test.concurrent("a shadowed route's mend names the lines inside a dependency", async () => {
    const { stdout } = await project.cli('check server.js');
    expect(stdout).toMatch(
      /^Probably never runs:\nshadowed +GET \/shop\/cart runs only if \/shop\/:id passes the request on\./,
    );
    expect(stdout).toMatch(/index\.js:4 \(from server\.js:2\) {2}\/shop\/cart/);
    expect(stdout).toMatch(/Mend: declare line 4 before line 3 of node_modules.shop.index\.js\n/);
    expect(stdout).toMatch(
      /guards: \[\n {2}'GET \/shop\/:id',\n {2}'GET \/org\/:org\/billing',\n\]/,
    );
  });

  test.concurrent(
    'a guard whose sign is in another router is listed, with the reason',
    async () => {
      project.write({
        'legacy.js': `const express = require('express'), login = (req, res, next) => res.sendStatus(401), show = (req, res) => res.end();
        const files = express.Router().get('/:name', login).get('/key', show);
        express().get('/account', login, show).use('/files', files).use('/old', (req, res, next) => files(req, res, next));`,
      });
      const { stdout } = await project.cli('check legacy.js');
      expect(stdout).toMatch(
        /^Could change with specificity:\norder-change +GET \/files\/:name looks like a guard only because of another router/,
      );
      expect(stdout).toContain("guards: [\n  'GET /files/:name',\n]");
      const flagged = await project.cli('check legacy.js --import polaris-router/register');
      expect([flagged.status, flagged.stdout]).toEqual([0, 'Checked 3 routes.\nNo findings.\n']);
    },
  );

  test.concurrent('under the flag, check tells only of what is wrong today', async () => {
    const line = 'check server.js --import polaris-router/register';
    const { status, stdout } = await project.cli(line, { MODERN: '1' });
    expect([status, stdout.match(/^\S.*/gm)]).toEqual([
      1,
      [
        'Probably never runs:',
        expect.stringMatching(/^shadowed/),
        'Checked 6 routes.',
        '1 finding.',
      ],
    ]);
    const [finding, ...others] = JSON.parse((await project.cli(`${line} --json`)).stdout);
    expect([finding.shadowed, finding.keep, others]).toEqual([true, undefined, []]);
  });

  test.concurrent('under the flag, a Router() warns only as it would in a stock app', async () => {
    project.write({
      'ask.js': `const login = (req, res, next) => next(), say = (text) => (req, res) => console.log(text);
        const router = require('polaris-router').Router().get('/:id', login, say('id')).get('/me', say('me'));
        require('express')().use(router)({ method: 'GET', url: '/me', headers: {} }, { setHeader() {} });`,
    });
    expect(await project.node(['-r', 'polaris-router/register', 'ask.js'])).toEqual({
      status: 0,
      stdout: 'me\n',
      stderr: '',
    });
  });
});
