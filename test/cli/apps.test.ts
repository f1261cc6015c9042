import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { scratchProject } from '../support/package';

const HANDLERS = `const show = (req, res) => res.end(), me = (req, res) => res.end(), pass = (req, res, next) => next();`;

describe.each([
  ['Express 4', 'express4', '*'],
  ['Express 5', 'express', '*rest'],
])('the command on %s', (_, name, star) => {
  const project = scratchProject(name);
  const json = async (line) => JSON.parse((await project.cli(`${line} --json`)).stdout);
  const brief = ({ kind, patterns, sites }) => [
    kind,
    ...patterns,
    sites.map(({ line }) => line).join(),
  ];
  project.write({
    'users.cjs': `const router = (module.exports = require('express').Router());
      router
        .get('/:id', function user(req, res) {});`,
    'stock.cjs': `const express = require('express'); ${HANDLERS}
      const app = express(), admin = express();
      app.get('/a', pass).get('/a', show);
      app.get('/account/${star}', pass).get('/account/billing', show);
      app.all('/admin/:page', pass);
      setTimeout(() => {
        app.use('/u', require('./users.cjs'));
        app.use('/u', express.Router().get('/me', me));
        app.get(/\\/api\\/users$/, show);
        app.use('/api', function notFound(req, res) {});
        app.use('/admin', admin.get('/stats', show));
        app.listen(process.env.PORT, '127.0.0.1', function () { console.log('on', this.address().port); });
      }, 50);`,
    'ours.mjs': `import express from 'express'; import { Router } from 'polaris-router'; ${HANDLERS}
      const router = Router().use('/u', express.Router().get('/:id', show));
      router.use('/u', Router().get('/me', me));
      router.get('/u/you', me);
      export default express().use(router);`,
    'adopted.ts': `import express, { type Express } from 'express'; import { adopt, guard } from 'polaris-router'; ${HANDLERS}
      const app: Express = adopt(express());
      app.get('/safe/${star}', guard(pass)).get('/safe/a', show);
      app.get('/docs/${star}', (req, res, next) => res.end());
      app.get('/docs/intro', show);
      app.listen(0);`,
    'main.cjs': `const express = require('express'), cluster = require('node:cluster'); ${HANDLERS}
      const app = (module.exports = express().use(pass)), wrapped = express.Router().get('/:id', show).get('/me', me);
      if (cluster.isPrimary) cluster.fork();
      else if (require.main === module) app.get(process.argv[2], (...args) => wrapped(...args)).listen(0);`,
    'syntax.cjs': `const express = require('express'); ${HANDLERS}
      const old = require('polaris-router').Router({ syntax: 'express4' });
      old.get('/show/:func*', show).get('/n/:id(\\\\d+)', show).get('/plain/:id', show);
      express().get('/files/${star}', show).use('/old', old).listen(0);`,
    'growing.cjs': `const app = (module.exports = require('express')()); ${HANDLERS}
      for (const path of process.env.PATHS.split(' ')) app.get(path, show);`,
    'offline.cjs': `const app = require('express')().use((req, res, next) => next());
      Promise.reject(new Error('no database')).then(() => app.get('/a', () => {}), (error) => console.error(error.message));`,
    'bare.cjs': `module.exports = require('express')();`,
    'logs.cjs': `require('node:fs').writeSync(1, 'direct\\n');
      require('node:child_process').execFileSync(process.execPath, ['-p', '"child"'], { stdio: 'inherit' });
      process.on('exit', () => console.log('bye'));
      require('express')().get('/a', () => {});`,
    'factory.cjs': `const express = require('express'); ${HANDLERS}
      express().get('/unrelated', show);
      exports.createApp = async () => {
        const app = express().get('/early', show);
        await new Promise((done) => setTimeout(done, 50));
        return app.get('/late', show);
      };
      exports.withPool = () => ({ app: express().get('/pooled', show), pool: {} });`,
    'node_modules/framework/index.js': `const app = require('express')();
      exports.get = (path, handler) => app.get(path, handler);
      exports.later = (path, handler) => setImmediate(() => app.get(path, handler));`,
    'node_modules/framework/demo.js': `require('.').get('/a', () => {}).get('/a', () => {});`,
    'framed.cjs': `const framework = require('framework'); ${HANDLERS}
      framework.get('/u/:id', show);
      framework.later('/u/me', me);`,
    'src/odd,name.cjs': `process.chdir('src'); const app = require('express')(); ${HANDLERS}
      app.get('/%0A/:id', show);
      app.get('/%0A/a\\n', show).get('/%0A/b', me);`,
  });

  test.concurrent(
    'tells what is broken in a stock app from what would change, and binds no port',
    async () => {
      const taken = createServer().listen(0, '127.0.0.1');
      await once(taken, 'listening');
      const env = { PORT: taken.address().port };
      const { status, stdout, stderr } = await project
        .cli('check stock.cjs', env)
        .finally(() => taken.close());
      expect([status, stderr]).toEqual([1, `on ${env.PORT}\n`]);
      const text = stdout.replace(/ +/g, ' ');
      expect(text).toMatch(/^Never runs:\nunreachable GET \/u\/me never runs/);
      expect(text).toContain('\n stock.cjs:8 /u/me me\n users.cjs:3 /u/:id user\n');
      expect(text).toMatch(
        /Would change with specificity:\n.*stock.cjs:9 .*\n stock.cjs:10 .*notFound/,
      );
      expect(text).toContain('\nChecked 9 routes.\n3 findings.\n');
      expect(text).toContain("guards: [\n 'GET /\\\\/api\\\\/users$/',\n]\n");
    },
  );

  test.concurrent('lists and explains a stock app, with its sub-apps', async () => {
    expect(
      (await json('routes stock.cjs'))
        .slice(4)
        .map(({ method, pattern }) => `${method} ${pattern}`),
    ).toEqual([
      'ALL /admin/:page',
      'GET /u/:id',
      'GET /u/me',
      'GET /\\/api\\/users$/',
      'GET /admin/stats',
    ]);
    const steps = (await json('explain stock.cjs /admin/stats')).filter(
      ({ kind }) => kind !== 'use',
    );
    expect(steps.map(({ kind }) => kind)).toEqual(['all', 'mount', 'route']);
  });

  test.concurrent('finds dead routes between stock routers and ours, in ESM', async () => {
    const dead = (await json('check ours.mjs')).filter(({ kind }) => kind === 'unreachable');
    expect(dead.map(brief)).toEqual([
      ['unreachable', '/u/me', '/u/:id', '3,2'],
      ['unreachable', '/u/you', '/u/:id', '4,2'],
    ]);
    expect(dead[1].message).toContain('acrossMounts');
  });

  test.concurrent('tells what an inferred guard hides, in TypeScript', async () => {
    const findings = await json('check adopted.ts');
    expect(findings.map(brief)).toEqual([['hidden', `/docs/${star}`, '/docs/intro', '4,5']]);
  });

  test.concurrent(
    'runs a module that starts only as the main one, with its arguments',
    async () => {
      expect(await project.cli('routes main.cjs -- /given')).toMatchObject({
        stdout: expect.stringMatching(/GET +\/given/),
        stderr: expect.stringContaining("routes in 1 more of Express's apps or routers"),
      });
      expect((await project.cli('check main.cjs -- /given')).stdout).toMatch(
        /GET \/me never runs.*Checked 3 routes, 2 of them not seen to be mounted/s,
      );
    },
  );

  test.concurrent('--syntax', async () => {
    const changes = async (syntax) =>
      (await json(`check syntax.cjs --syntax ${syntax}`)).map(({ message, example }) => [
        message,
        example,
      ]);
    expect(await changes('polaris')).toEqual([
      [
        '/old/show/:func* gives {"0":"/x/y","func":"xy"} now, and would give {"func":"xy/x/y"} in the syntax polaris.',
        '/old/show/xy/x/y',
      ],
    ]);
    const refused = (pattern) => [
      expect.stringContaining(`${pattern} would be refused`),
      expect.stringContaining(pattern.slice(0, 6)),
    ];
    expect(await changes('express5')).toEqual(
      [...(star === '*' ? ['/files/*'] : []), '/old/show/:func*', '/old/n/:id(\\d+)'].map(refused),
    );
  });

  test.concurrent('an accepted finding stays green, and the next is red', async () => {
    const run = (paths, flags = '') =>
      project.cli(`check growing.cjs --baseline known.json ${flags}`, { PATHS: paths });
    const read = () => JSON.parse(readFileSync(join(project.folder, 'known.json'), 'utf8'));
    expect(await run('/a /a', '--accept')).toMatchObject({ status: 0 });
    const entry = { kind: 'unreachable', method: 'GET', patterns: ['/a', '/a'] };
    expect(read()).toEqual({ version: 1, accepted: [entry] });

    const noted = { version: 1, accepted: [{ ...entry, reason: 'kept' }] };
    project.write({ 'known.json': `\ufeff${JSON.stringify(noted)}` });
    expect(await run('/b /a /a')).toMatchObject({
      status: 0,
      stdout: 'Checked 3 routes.\nNo findings, apart from 1 accepted.\n',
    });
    expect(await run('/a /a /a')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('1 finding, apart from 1'),
    });
    await run('/a /a /b /b', '--accept');
    expect(read().accepted).toEqual([...noted.accepted, { ...entry, patterns: ['/b', '/b'] }]);
  });

  test.concurrent(
    'reads a method in lower case, and names the entries that match nothing',
    async () => {
      const entry = (path) => ({ kind: 'unreachable', method: 'get', patterns: [path, path] });
      const unsought = { kind: 'syntax-change', patterns: ['/*'], syntax: 'express5' };
      const accepted = [entry('/a'), entry('/gone'), unsought];
      project.write({ 'typed.json': JSON.stringify({ version: 1, accepted }) });
      expect(
        await project.cli('check growing.cjs --baseline typed.json', { PATHS: '/a /a' }),
      ).toEqual({
        status: 0,
        stdout: 'Checked 2 routes.\nNo findings, apart from 1 accepted.\n',
        stderr: expect.stringMatching(
          /match no finding.*:\n {2}- unreachable get \/gone, \/gone\n$/,
        ),
      });
    },
  );

  test.concurrent('an app with no routes fails, and its baseline stays', async () => {
    const text = '{ "version": 1, "accepted": [{ "kind": "slow", "patterns": ["/a"] }] }';
    project.write({ 'kept.json': text });
    expect(await project.cli('check offline.cjs --baseline kept.json --accept')).toEqual({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/^no database\n.*declared no routes.*--env-file.*--export/s),
    });
    expect(readFileSync(join(project.folder, 'kept.json'), 'utf8')).toBe(text);
    expect(await project.cli('check bare.cjs')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/no routes.*--env-file/s),
    });
  });

  test.concurrent('nothing but the report reaches stdout', async () => {
    expect(await project.cli('check logs.cjs --json')).toEqual({
      status: 0,
      stdout: '[]\n',
      stderr: 'direct\nchild\nbye\npolaris-router: Checked 1 route. No findings.\n',
    });
  });

  test.concurrent.each([
    ['createApp', ['/early', '/late']],
    ['withPool', ['/pooled']],
  ])('calls the factory %s', async (name, patterns) => {
    const routes = await json(`routes factory.cjs --export ${name}`);
    expect(routes.map(({ pattern }) => pattern)).toEqual(patterns);
  });

  test.concurrent("a site is a line of the user's own code, or no line", async () => {
    const dead = async (file) =>
      (await json(`check ${file}`)).find(({ kind }) => kind === 'unreachable').sites;
    expect(await dead('framed.cjs')).toEqual([
      { pattern: '/u/me', handler: 'me', dependency: expect.anything() },
      {
        pattern: '/u/:id',
        handler: 'show',
        file: 'framed.cjs',
        line: 2,
        dependency: expect.anything(),
      },
    ]);
    const installed = join('node_modules', 'framework', 'demo.js');
    expect((await dead(installed))[0]).toMatchObject({ file: installed, line: 1 });
  });

  test.concurrent('groups findings by their cause, in the text alone', async () => {
    const paths = Array.from({ length: 30 }, (_, i) => `/p${i}`);
    const run = async (flag) =>
      (await project.cli(`check growing.cjs ${flag}`, { PATHS: `/:page ${paths.join(' ')}` }))
        .stdout;
    const text = await run('');
    expect(text.match(/^(?:unreachable|order-change)|And .*/gm)).toEqual([
      'unreachable',
      'And 29 more, also through /:page:',
      'order-change',
    ]);
    for (const path of paths) expect(text).toContain(`GET ${path} `);
    expect(text).toMatch(/\nChecked 31 routes\.\n60 findings\.\n$/);
    expect(JSON.parse(await run('--json'))).toHaveLength(60);
  });

  test.concurrent('--format github', async () => {
    const { status, stdout } = await project.cli('check src/odd,name.cjs --format github');
    expect(status).toBe(1);
    const lines = stdout.trimEnd().split('\n');
    expect(lines.filter((line) => !line.startsWith('::'))).toEqual([
      'Checked 3 routes.',
      expect.stringMatching(/^\d findings\.$/),
    ]);
    for (const start of [
      '::warning file=src/odd%2Cname.cjs,line=2,title=order-change::GET /%250A/:id ',
      '::error file=src/odd%2Cname.cjs,line=3,title=unreachable::GET /%250A/b never runs',
      '::error file=src/odd%2Cname.cjs,line=3,title=unreachable::GET /%250A/a\\u000a ',
    ])
      expect(lines.map((line) => line.slice(0, start.length))).toContain(start);
  });
});
