// Installs the package into empty folders, from a tarball and from a git URL, and uses it there.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const USE = `
const router = Router().get('/:a-:b', () => {}).get('/u/:id', () => {}).get('/u/me', () => {});
console.log(router.find('GET', '/u/me').path, router.find('GET', '/x-y').params.b, compile('/:id')({ id: 7 }));
router({ method: 'GET', url: '/' }, {}, () => console.log(router.check().length));
const api = Router().put('/:id', validate({}), operation({ summary: 'Put' }), () => {});
console.log(openapi(api, { info: { title: '', version: '' } }).paths['/{id}'].put.summary);`;

const TYPED = `import { Router } from 'polaris-router';
import { match } from 'polaris-router/path';
Router().get('/:id', (req, res) => { res.send(req.params.id.trim()); });
// @ts-expect-error misspelt
Router().get('/:id', (req, res) => { res.send(req.params.idd); });
match('/:id');`;

const EXPORTED = readFileSync('test/types/exported.ts', 'utf8');

const NAMES = {
  '': 'Router',
  '/path': 'compile',
  '/validate': 'validate',
  '/openapi': 'openapi, operation',
};
const loading = (line) =>
  Object.entries(NAMES)
    .map(([entry, names]) => line(names, `'polaris-router${entry}'`))
    .join('');

const FILES = {
  'package.json': '{}',
  'use.cjs': loading((names, entry) => `const { ${names} } = require(${entry});`) + USE,
  'use.mjs': loading((names, entry) => `import { ${names} } from ${entry};`) + USE,
  'typed.cts': TYPED,
  'typed.mts': TYPED,
  'exported.cts': EXPORTED,
  'exported.mts': EXPORTED,
  'toolkit.mts': `import { compile, match, parse } from 'polaris-router/path';
    export const made = [compile('/:id'), compile(String()), match(/a/), parse('/')] as const;`,
};

const scratch = mkdtempSync(join(tmpdir(), 'polaris-router-'));
try {
  execFileSync('npm', ['pack', '--silent', '--pack-destination', scratch]);
  const sources = {
    tarball: join(scratch, readdirSync(scratch)[0]),
    git: `git+${pathToFileURL('.')}`,
  };
  for (const [name, source] of Object.entries(sources)) {
    const cwd = join(scratch, name);
    const run = (command, ...args) =>
      execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
    mkdirSync(cwd);
    for (const [file, text] of Object.entries(FILES)) writeFileSync(join(cwd, file), text);
    run('npm', 'install', '--no-audit', source, '@types/express@5', '@types/node@20');

    assert.deepEqual(
      readdirSync(join(cwd, 'node_modules/polaris-router')).filter(
        (each) => each !== 'node_modules',
      ),
      ['LICENSE', 'README.md', 'dist', 'package.json'],
    );
    assert.ok(!readdirSync(join(cwd, 'node_modules')).includes('express'));
    for (const file of ['use.cjs', 'use.mjs']) {
      assert.equal(
        run(process.execPath, '--disallow-code-generation-from-strings', file),
        '/u/me y /7\n0\nPut\n',
      );
    }
    assert.match(run(join(cwd, 'node_modules/.bin/polaris-router'), '--help'), /^Usage/);
    for (const [module, resolution] of [
      ['node16', 'node16'],
      ['preserve', 'bundler'],
    ]) {
      run(
        process.execPath,
        resolve('node_modules/typescript/bin/tsc'),
        ...['--strict', '--declaration', '--emitDeclarationOnly', '--outDir', resolution],
        ...['--module', module, '--moduleResolution', resolution],
        ...Object.keys(FILES).filter((file) => file.endsWith('ts')),
      );
      const declarations = readFileSync(join(cwd, resolution, 'exported.d.mts'), 'utf8');
      assert.match(declarations, /const router: Router</);
      assert.doesNotMatch(declarations, /dist\/|elided/);
    }
    console.log(`Works when installed from ${name}.`);
  }
} finally {
  rmSync(scratch, { recursive: true });
}
