import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { scratchProject } from '../support/package';

const app = (path) => `require('express')().get(${path}, function show() {}).listen(0);`;
const patternsIn = ({ stdout }) => JSON.parse(stdout).map(({ pattern }) => pattern);

const project = scratchProject();
const { cli } = project;
project.write({
  'env.cjs': app('`/${process.env.A}/${process.env.B}/${process.env.C}/${process.argv.slice(2)}`'),
  'first.env': '\ufeffA=first\r\nB=first\r\nC=first\r\n',
  'second.env': Buffer.from('\ufeff# later\nB="second"\n', 'utf16le'),
  'one.mjs': "import 'express'; await null; process.env.A = 'one'; console.log('one');",
  'two.ts': 'process.env.B = `${process.env.A as string}-two`;',
  'node_modules/three/package.json': '{ "exports": { "import": "./index.mjs" } }',
  'node_modules/three/index.mjs': "process.env.C = 'three';",
  'main.mjs': `import express from 'express';
    if (process.argv[1].endsWith('main.mjs') && import.meta.url) express().get('/' + process.env.A + process.env.B, () => {});`,
  'enum.ts': `enum Path { Home = '/home' } ${app('Path.Home')}`,
  'reports-flags.cjs': `process.env.A = String(process.execArgv.some((flag) => flag.includes('loader.mjs')));`,
  'plain.ts': app("'/' + process.env.A"),
  'hooked/app.ts': "import express from 'express'; express().get('/hooked' as string, () => {});",
  'hooked/tsconfig.json':
    '{ "compilerOptions": { "module": "node16", "target": "es2022", "rootDir": "." } }',
  'spawns.cjs': `const { fork } = require('node:child_process'), { Worker } = require('node:worker_threads');
    fork('idle.cjs').on('message', () => new Worker('', { eval: true }).on('exit', () => { ${app("'/' + typeof process.send")} }));`,
  'idle.cjs': "process.send('up'); setInterval(() => {}, 1000);",
  'stubborn.cjs': `process.on('SIGTERM', () => {}); console.error('up'); for (;;);`,
  'no-exit.cjs': `process.exit = () => {}; setInterval(() => {}, 1000); ${app("'/a'")}`,
  'loud.cjs': `console.log('x'.repeat(1e6)); throw new Error('at last');`,
  'bun.cjs': "process.versions.bun = '1.2.0';",
});

test.concurrent('--env-file: the later file wins, and the environment over both', async () => {
  const line = 'routes env.cjs --json --env-file first.env --env-file=second.env -- --env-file=x';
  expect(patternsIn(await cli(line, { C: 'set' }))).toEqual(['/first/second/set/--env-file=x']);
});

test.concurrent('a missing --env-file is named, and does not pass for findings', async () => {
  const { status, stderr } = await cli('check env.cjs --env-file missing.env');
  // Node looks for it first, unless `--` ends its own options.
  expect([2, 9]).toContain(status);
  expect(stderr).toContain('missing.env');
  expect(
    await project.node(['--', project.bin, 'check', 'env.cjs', '--env-file', 'missing.env']),
  ).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('cannot read --env-file missing.env'),
  });
});

test.concurrent('--import takes files and packages, in order', async () => {
  const result = await cli(
    'routes env.cjs --json --import ./one.mjs --import ./two.ts --import three',
  );
  expect([patternsIn(result), result.stderr]).toEqual([['/one/one-two/three/'], 'one\n']);
});

test.concurrent('both also hold for a module that is run again as the main one', async () => {
  const line = 'routes main.mjs --json --import ./one.mjs --env-file second.env';
  expect(patternsIn(await cli(line))).toEqual(['/onesecond']);
});

test.concurrent('sees an Express that a preload from NODE_OPTIONS has loaded', async () => {
  const env = { NODE_OPTIONS: '--require express', A: 'a', B: 'b' };
  expect(patternsIn(await cli('routes main.mjs --json', env))).toEqual(['/ab']);
});

describe('TypeScript', () => {
  const bare = scratchProject('express', { isIsolated: true });
  bare.write({
    'typed.ts': "const path: string = '/home'; module.exports = require('./router.cjs')(path);",
    'enum.ts': "enum Path { Home = '/home' }",
    'router.cjs': `module.exports = (path) => require(${JSON.stringify(require.resolve('express'))})().get(path, () => {});`,
  });
  const advice = { status: 2, stderr: expect.stringContaining('npm install --save-dev tsx') };

  test.concurrent("runs through the project's tsx", async () => {
    expect(patternsIn(await cli('routes enum.ts --json'))).toEqual(['/home']);
  });

  test.concurrent('is left to a loader that is named', async () => {
    const result = await cli('routes plain.ts --json --import ./reports-flags.cjs --import tsx');
    expect(patternsIn(result)).toEqual(['/false']);
  });

  test.concurrent("runs through ts-node's CommonJS hook", async () => {
    const line = 'routes hooked/app.ts --json --import ts-node/register/transpile-only';
    const env = { TS_NODE_PROJECT: 'hooked/tsconfig.json' };
    expect(patternsIn(await cli(line, env))).toEqual(['/hooked']);
  });

  test.concurrent('without tsx, runs where Node strips types', async () => {
    expect(await bare.cli('routes typed.ts')).toMatchObject(
      process.allowedNodeEnvironmentFlags.has('--experimental-strip-types')
        ? { status: 0, stdout: expect.stringContaining('/home') }
        : advice,
    );
  });

  test.concurrent('says what to install where that is not enough', async () => {
    expect(await bare.cli('check enum.ts')).toMatchObject(advice);
  });
});

// `cli` resolves only once nothing holds stderr open.
test.concurrent("the module's forks and workers run as usual, and end with it", async () => {
  expect(patternsIn(await cli('routes spawns.cjs --json'))).toEqual(['/undefined']);
});

test.concurrent('a signal ends the module too', async () => {
  const command = spawn(process.execPath, [project.bin, 'check', 'stubborn.cjs'], {
    cwd: project.folder,
  });
  command.stderr.once('data', () => command.kill('SIGTERM'));
  expect(await once(command, 'close')).toEqual([null, 'SIGTERM']);
});

test.concurrent('ends a module that has replaced process.exit', async () => {
  expect(await cli('check no-exit.cjs')).toMatchObject({ status: 0 });
});

test.concurrent('all that the module printed comes before the error', async () => {
  const { stderr } = await cli('check loud.cjs');
  expect(stderr.indexOf('polaris-router: loud.cjs threw')).toBe(1e6 + 1);
});

test.concurrent('refuses Bun before running the module', async () => {
  expect(await project.node(['-r', './bun.cjs', project.bin, 'check', 'loud.cjs'])).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/^polaris-router: under Bun .*\n$/),
  });
});

test.concurrent('--version', async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(await cli('--version')).toMatchObject({ status: 0, stdout: `${version}\n` });
});
