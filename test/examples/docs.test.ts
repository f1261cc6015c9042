import { transformSync } from 'esbuild';
import { cpSync, existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runInThisContext } from 'node:vm';
import { Router } from 'polaris-router';
import { scratchProject } from '../support/package';

const pages = [
  'README.md',
  ...readdirSync('docs', { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(page, 'utf8');

function blocks(language) {
  const fence = new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms');
  return pages.flatMap((page) =>
    [...read(page).matchAll(fence)].map(([, code], i) => ({
      name: `${page.replace(/\W/g, '-')}-${i}`,
      code,
    })),
  );
}

const project = scratchProject();

test.concurrent('the samples compile', async () => {
  const files = Object.fromEntries(blocks('ts').map(({ name, code }) => [`${name}.ts`, code]));
  project.write(files);
  expect(await project.typeErrors(Object.keys(files))).toBe('');
});

// A sample that listens is only compiled. In the others, `expression; // => value` is an assertion.
test.concurrent('the samples run and give what they say', async () => {
  const imports = blocks('ts')
    .filter(({ code }) => !code.includes('.listen('))
    .map(({ name, code }) => {
      const asserted = code.replace(/^(\S.*);\s*\/\/ => (.*)$/gm, 'assert.deepEqual($1, $2);');
      expect(asserted).not.toContain('// =>');
      const source = `import assert from 'node:assert/strict';\n${asserted}`;
      project.write({ [`${name}.mjs`]: transformSync(source, { loader: 'ts' }).code });
      return `await import('./${name}.mjs');`;
    });
  project.write({ 'all.mjs': imports.join('\n') });
  expect(imports.length).toBeGreaterThan(10);
  expect(await project.node(['all.mjs'])).toMatchObject({ status: 0, stderr: '' });
});

cpSync('examples', join(project.folder, 'examples'), { recursive: true });

test.concurrent.each(blocks('console'))('$name shows real output', async ({ code }) => {
  const [command, ...output] = code.split('\n');
  const line = command.replace(/^\$ (npx )?polaris-router /, '');
  expect((await project.cli(line)).stdout).toBe(output.join('\n'));
});

test.concurrent('the CI step annotates a finding, and passes once it is accepted', async () => {
  const [, line] = /run: npx polaris-router (.*)/.exec(read('docs/inspection.md'));
  project.write({
    'server.js': read('examples/stock/server.cjs'),
    '.env.test': '',
    'findings.json': '{ "version": 1, "accepted": [] }',
  });
  expect(await project.cli(line)).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('::error file=server.js,line=9,'),
  });
  await project.cli(`${line} --accept`);
  expect(await project.cli(line)).toMatchObject({ status: 0 });
});

function exampleRows(page) {
  const table = /^\| Pattern +\| URL.*\n.*\n((?:\|.*\n)+)/m.exec(read(page))[1];
  const cells = (row) =>
    row
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map((cell) => cell.trim().replaceAll('`', '').replaceAll('\\|', '|'));
  return table.trim().split('\n').map(cells);
}

test.each(
  [...exampleRows('docs/patterns.md'), ...exampleRows('docs/differences.md')].map((row) => [row]),
)('the table row %j holds', ([pattern, url, ...results]) => {
  results.forEach((result, i) => {
    const syntax = ['polaris', 'express4', 'express5'][i];
    const find = () =>
      Router({ syntax })
        .get(pattern, () => {})
        .find('GET', url);
    if (result === 'error') expect(find).toThrow(expect.objectContaining({ name: 'PatternError' }));
    else if (result === 'no match') expect(find()).toBeNull();
    else
      expect(Object.entries(find().params)).toEqual(
        Object.entries(runInThisContext(`(${result})`)),
      );
  });
});

test.each(pages)('the links in %s lead somewhere', (page) => {
  const anchorsOf = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\(([^)#]*)(?:#([^)]*))?\)/g)].filter(
    ([, target, anchor]) => {
      const file = target ? join(dirname(page), target) : page;
      return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('the index names every export, option, flag, finding and warning code', () => {
  const source = (file) => read(join('src', file));
  const sources = readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.ts'));
  const all = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name);
  const entries = ['index', 'path', 'validate', 'openapi', 'opentelemetry'];
  const groups = [
    entries.flatMap((name) => Object.keys(jest.requireActual(`../../src/${name}`))),
    all(/RouterOptions.*?\n\}/s.exec(source('api/options.ts'))[0], /^ {2}(\w+)\?:/gm),
    all(read('docs/command.md'), /^\| `(--[\w-]+)/gm),
    all(/kind:[^;]*/.exec(source('check/finding.ts'))[0], /'([\w-]+)'/g),
    sources.flatMap((file) => all(source(file), /code: '(POLARIS_\w+)'/g)),
  ];
  expect(groups.filter(({ length }) => length < 8)).toEqual([]);
  const index = read('docs/index.md');
  expect(groups.flat().filter((name) => !index.includes(`\`${name}\``))).toEqual([]);
});
