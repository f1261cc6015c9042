import { build } from 'esbuild';
import { readFileSync, readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { scratchProject } from '../support/package';

const project = scratchProject();
const PACKAGE = join(project.bin, '../../..');
const ENTRIES = ['', '/path', '/validate', '/openapi', '/opentelemetry'];

const mapOf = (file) => JSON.parse(readFileSync(`${file}.map`, 'utf8'));
/** The files of src that went into a file of the package. */
const sourcesOf = (file) =>
  mapOf(file).sources.map((source) => relative(PACKAGE, join(dirname(file), source)));

async function filesLoadedBy(entry) {
  const script = `require('${entry}'); JSON.stringify(Object.keys(require.cache))`;
  return JSON.parse((await project.node(['-p', script])).stdout);
}

test('each module is in one file of the package, whose source map holds its text', () => {
  const files = readdirSync(PACKAGE, { recursive: true })
    .filter((name) => name.endsWith('.js'))
    .map((name) => join(PACKAGE, name));
  const sources = files.flatMap(sourcesOf);
  expect(sources).toContain(join('src/api/router.ts'));
  expect(sources).toEqual([...new Set(sources)]);
  expect(files.flatMap((file) => mapOf(file).sourcesContent)).toEqual(
    sources.map((source) => readFileSync(source, 'utf8')),
  );
});

test.concurrent('under --enable-source-maps, a stack names the line of the source', async () => {
  const script = `require('polaris-router').named('')`;
  const { stderr } = await project.node(['--enable-source-maps', '-e', script]);
  const [, file, line] = /^ +at .*\((.*):(\d+):\d+\)$/m.exec(stderr);
  const lines = readFileSync(relative(PACKAGE, file), 'utf8').split('\n');
  expect(lines[line - 1]).toContain('throw new TypeError');
});

test.concurrent('import finds the very exports that require does', async () => {
  project.write({
    'names.mjs': `import { createRequire } from 'node:module';
      for (const entry of ${JSON.stringify(ENTRIES)}) {
        const imported = await import('polaris-router' + entry);
        const required = Object.entries(createRequire(import.meta.url)('polaris-router' + entry));
        console.log(required.length > 0 && required.every(([name, value]) => imported[name] === value));
      }`,
  });
  expect((await project.node(['names.mjs'])).stdout).toBe('true\n'.repeat(ENTRIES.length));
});

test.concurrent.each([
  ['polaris-router', /src.(contract|cli)/],
  ['polaris-router/register', /src.(contract|cli)/],
  ['polaris-router/validate', /src.(contract.openapi|cli)/],
])('%s loads nothing of %s', async (entry, unwanted) => {
  const ours = (await filesLoadedBy(entry)).filter((file) => file.startsWith(PACKAGE));
  expect(ours).not.toEqual([]);
  expect(ours.flatMap(sourcesOf).filter((source) => unwanted.test(source))).toEqual([]);
});

test.concurrent("a PatternError's stack reaches the line that gave the pattern", async () => {
  project.write({
    'stack.cjs': `const { Router, match } = require('polaris-router');
      const uses = ['polaris', 'express4', 'express5'].map((syntax) => (path) => Router({ syntax }).get(path, () => {}));
      for (const use of [...uses, match])
        for (const path of ['/(', '/' + '(a'.repeat(60) + '[', '/' + '{('.repeat(500)])
          try { use(path); } catch ({ name, stack }) {
            console.log(name, stack.includes('stack.cjs:5:'), stack.split('\\n').length < 50, Error.stackTraceLimit);
          }`,
  });
  expect((await project.node(['stack.cjs'])).stdout).toBe('PatternError true true 10\n'.repeat(12));
});

test.concurrent(
  'a router keeps to its own copy of the package after the cache of modules was cleared',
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
