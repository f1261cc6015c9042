import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { scratchProject } from '../support/package';

// Each of these apps runs under plain Node, so the command must load it too.

const app = (path) => `require('express')().get(${path}, function show() {}).listen(0);`;
const CLUSTER = "const cluster = require('node:cluster');";
const UDP = (then) => `const udp = require('node:dgram').createSocket('udp4');
  udp.bind(0, '127.0.0.1', () => { udp.close(); ${then} });`;
const FINDS_ROUTES = (main) => `const app = require('express')().get('/', () => {});
  const folder = require('node:path').join(require('node:path').dirname(${main}), 'routes');
  if (require('node:fs').existsSync(folder)) app.use(require(folder));`;

const project = scratchProject();
const { cli } = project;
async function patterns(line, env?) {
  const { status, stdout, stderr } = await cli(`routes --json ${line}`, env);
  return status === 0 ? JSON.parse(stdout).map(({ pattern }) => pattern) : stderr;
}

project.write({
  'logs.cjs': `const log = require('log4js').getLogger(); log.level = 'info'; log.info('up'); ${app("'/logs'")}`,
  'udp.cjs': UDP(app("'/udp'")),
  'single.cjs': `${CLUSTER} ${app('`/${cluster.isPrimary}/${typeof cluster.worker}`')}`,
  'clustered.cjs': `${CLUSTER} const log = require('log4js').getLogger(); log.level = 'info';
    if (cluster.isPrimary) {
      for (const i of [1, 2]) cluster.fork({ ROLE: 'web' }).on('message', function (text) { if (text === 'ready') this.send('config'); });
      cluster.on('exit', () => { console.error('a worker died'); cluster.fork(); });
    } else {
      log.info('up');
      cluster.worker.on('message', (text) => { ${UDP(app('`/${process.env.ROLE}/${text}`'))} });
      process.send('ready');
    }`,
  'primary.mjs': `import { fork, setupPrimary } from 'node:cluster';
    setupPrimary({ exec: 'worker.cjs', args: ['given'], execArgv: [], silent: true });
    fork({ ROLE: 'job' }).process.stdout.resume();
    fork().process.stdout.resume();`,
  'worker.cjs': `if (process.env.ROLE === 'job') process.exit(); ${app("'/' + process.argv[2]")}`,
  'exported.cjs': `${CLUSTER} if (cluster.isPrimary) cluster.fork();
    else (exports.api = require('express')()).get('/api', () => {}).listen(0);`,
  'jobs.cjs': `${CLUSTER} if (cluster.isWorker) process.exit(); cluster.fork(); ${app("'/primary'")}`,
  'crashes.cjs': `${CLUSTER} if (cluster.isWorker) throw new Error('no database');
    cluster.on('exit', () => cluster.fork()).fork();`,

  'site/routes/index.js': `module.exports = require('express').Router().get('/:id', () => {}).get('/me', () => {});`,
  'site/filename.cjs': FINDS_ROUTES('require.main.filename'),
  'site/indirect.cjs': "require('./filename.cjs'); if (require.main === module) throw new Error();",
  'site/argv.cjs': FINDS_ROUTES('process.argv[1]'),
  'site/main-module.cjs': FINDS_ROUTES('process.mainModule.filename'),
  'site/requires.cjs': `require('express')().get('/', () => {}).use(require.main.require('./routes'));`,

  'tsconfig.json':
    '{ "compilerOptions": { "target": "es2022", "sourceMap": true, "esModuleInterop": true } }',
  'paths.ts': "export enum Path { User = '/:id' }",
  'typed.ts': `import express from 'express'; import { Path } from './paths';
    interface Unused {
      field: string;
    }
    express().get(Path.User, () => {})
      .get('/me', () => {});`,
  'compiled.js': `import express from 'express'; import { Path } from './paths'; express().get(Path.User, () => {});`,
  'esm/package.json': '{ "type": "module" }',
  'esm/app.js': "import express from 'express';\nawait null; express().get('/esm', () => {});",

  'loop.cjs': `process.on('SIGTERM', () => {});
    require('node:child_process').spawn(process.execPath, ['-e', 'setInterval(() => {}, 1000)'], { stdio: 'inherit' });
    for (;;);`,
  'promises.mjs': 'for (;;) await null;',
  'worker-loop.cjs': `${CLUSTER} if (cluster.isPrimary) cluster.fork(); else { process.on('SIGTERM', () => {}); for (;;); }`,
  'exit-loop.cjs': `process.on('exit', () => { for (;;); }); ${app("'/a'")}`,

  'node_modules/framework/index.js': `const app = require('express')(), ours = require('polaris-router').Router();
    exports.get = (path) => app.get(path, () => {});
    exports.later = (path) => setImmediate(() => app.get(path, () => {}));
    exports.plugin = (declare) => declare(app);
    exports.ours = (path) => ours.get(path, () => {});`,
  'framed.cjs': `const framework = require('framework');
    framework.get('/:id');
    framework.later('/later');
    framework.plugin((app) => app.get('/own', () => {}));`,
  'framed-ours.cjs': `const framework = require('framework');
    module.exports = framework.ours('/:a'); framework.ours('/:b');`,
});

describe('cluster', () => {
  test.concurrent.each([
    ['logs.cjs', '/logs'],
    ['udp.cjs', '/udp'],
    ['single.cjs', '/true/undefined'],
  ])('%s does not fork, and is no worker', async (file, pattern) => {
    expect(await patterns(file)).toEqual([pattern]);
  });

  test.concurrent('a worker gets its variables and messages from the real primary', async () => {
    const { stdout, stderr } = await cli('routes clustered.cjs');
    expect(stdout).toMatch(/GET +\/web\/config +show/);
    expect(stderr).not.toMatch(/died|polaris-router|Error/);
  });

  test.concurrent.each([
    ['primary.mjs', '/given'],
    ['exported.cjs --export api', '/api'],
    ['jobs.cjs', '/primary'],
  ])('%s is reported from the process that has the routes', async (line, pattern) => {
    expect(await patterns(line)).toEqual([pattern]);
  });

  test.concurrent("a worker's crash is the module's", async () => {
    expect(await patterns('crashes.cjs')).toContain('threw while loading:\nError: no database');
  });
});

test.concurrent.each(['filename', 'indirect', 'argv', 'main-module', 'requires'])(
  'an app finds its folder through the main module: %s',
  async (name) => {
    expect(await patterns(`site/${name}.cjs`)).toEqual(['/', '/:id', '/me']);
  },
);

describe.each(['esbuild-register', '@swc-node/register'])('NODE_OPTIONS="-r %s"', (hook) => {
  const env = { NODE_OPTIONS: `-r ${hook}` };

  test.concurrent('loads TypeScript, with the lines of its source', async () => {
    const findings = JSON.parse((await cli('check typed.ts --json', env)).stdout);
    const { sites } = findings.find(({ kind }) => kind === 'unreachable');
    expect(sites.map(({ file, line }) => `${file}:${line}`)).toEqual(['typed.ts:6', 'typed.ts:5']);
  });

  test.concurrent('leaves ESM to Node', async () => {
    expect(await patterns('esm/app.js', env)).toEqual(['/esm']);
  });
});

test.concurrent('a CommonJS hook compiles a JavaScript entry file too', async () => {
  expect(await patterns('compiled.js', { NODE_OPTIONS: '-r esbuild-register' })).toEqual(['/:id']);
});

// `cli` resolves only once no process holds stderr open.
describe('a loop', () => {
  test.concurrent.each(['loop.cjs', 'promises.mjs', 'worker-loop.cjs'])(
    'in %s is stopped by --timeout',
    async (file) => {
      expect(await cli(`check ${file} --timeout 0.5`)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(`${file} was stopped after 0.5 s, in a loop`),
      });
    },
  );

  test.concurrent('on exit does not hold the report back', async () => {
    expect(await patterns('exit-loop.cjs --timeout 1e12')).toEqual(['/a']);
  });
});

describe('sites', () => {
  const inFramework = (line) => ({ file: join('node_modules', 'framework', 'index.js'), line });
  const sitesIn = async ({ stdout }) =>
    Object.fromEntries(
      JSON.parse(stdout)
        .flatMap(({ sites }) => sites)
        .map(({ pattern, file, line, dependency }) => [pattern, { file, line, dependency }]),
    );

  test.concurrent("name the line in a dependency beside the user's", async () => {
    expect(await sitesIn(await cli('check framed.cjs --json'))).toEqual({
      '/:id': { file: 'framed.cjs', line: 2, dependency: inFramework(2) },
      '/later': { dependency: inFramework(3) },
      '/own': { file: 'framed.cjs', line: 4 },
    });
  });

  test.concurrent('are never in a linked copy of this package', async () => {
    const other = scratchProject();
    cpSync(join(project.bin, '../../..'), join(other.folder, 'copy'), { recursive: true });
    mkdirSync(join(other.folder, 'node_modules'));
    symlinkSync(join(other.folder, 'copy'), join(other.folder, 'node_modules/polaris-router'));
    for (const name of ['framed-ours.cjs', 'node_modules/framework'])
      cpSync(join(project.folder, name), join(other.folder, name), { recursive: true });
    expect((await sitesIn(await other.cli('check framed-ours.cjs --json')))['/:a']).toEqual({
      file: 'framed-ours.cjs',
      line: 2,
      dependency: inFramework(5),
    });
  });
});
