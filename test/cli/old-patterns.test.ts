import { scratchProject } from '../support/package';

const OLD_APP = `const express = require('express'), show = (req, res) => res.end();
  const app = express();
  app.use('/:lang?', express.Router().get('/users/:id(\\\\d+)', show));
  app.use('*', show);`;
const ADVICE =
  /refuses the pattern \/.*, which Express 4 takes.\n.*--import polaris-router\/register/;

const project = scratchProject();
project.write({
  'old.cjs': OLD_APP,
  'adopted.cjs': `require('polaris-router').adoptAll(require('express'), { syntax: 'express4' }); ${OLD_APP}`,
  'catches.cjs': `try { ${OLD_APP} } catch {}`,
  'exits.cjs': `try { ${OLD_APP} } catch { process.exit(1); }`,
  'broken.cjs': "require('express')().get('/(', () => {});",
  'no-handler.cjs': "require('express').Router().use('/a', undefined);",
});

test.concurrent("Express 5 under adoptAll with syntax: 'express4' loads", async () => {
  expect(await project.cli('routes adopted.cjs')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('/:lang?/users/:id(\\d+)'),
    stderr: '',
  });
});

test.concurrent.each(['old.cjs', 'catches.cjs', 'exits.cjs'])(
  '%s dies on an old pattern, and the message names the flag once',
  async (file) => {
    const { status, stderr } = await project.cli(`check ${file}`);
    expect([status, stderr]).toEqual([2, expect.stringMatching(ADVICE)]);
    expect(stderr.match(/polaris-router\/register/g)).toHaveLength(1);
  },
);

test.concurrent.each(['broken.cjs', 'no-handler.cjs'])(
  'the flag is not named for %s, which it would not mend',
  async (file) => {
    expect(await project.cli(`check ${file}`)).toMatchObject({
      status: 2,
      stderr: expect.not.stringContaining('polaris-router/register'),
    });
  },
);
