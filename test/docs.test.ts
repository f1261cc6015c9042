import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { runInThisContext } from 'node:vm';
import { Router } from 'polaris-router';
import { scratchProject } from './support/package';

const pages = [
  'README.md',
  ...readdirSync('docs')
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

let project;
beforeAll(() => (project = scratchProject()));
afterAll(() => project.remove());

test('the samples compile', () => {
  const files = Object.fromEntries(blocks('ts').map(({ name, code }) => [`${name}.ts`, code]));
  project.write(files);
  expect(project.typeErrors(Object.keys(files))).toBe('');
});

// A sample that listens is only compiled. In the others, `expression; // => value` is an assertion.
test.each(blocks('ts').filter(({ code }) => !code.includes('.listen(')))(
  '$name runs and gives what it says',
  ({ name, code }) => {
    const asserted = code.replace(/^(\S.*);\s*\/\/ => (.*)$/gm, 'assert.deepEqual($1, $2);');
    expect(asserted).not.toContain('// =>');
    project.write({ [`${name}.mts`]: `import assert from 'node:assert/strict';\n${asserted}` });
    expect(project.node(['--import', 'tsx', `${name}.mts`])).toMatchObject({
      status: 0,
      stderr: '',
    });
  },
);

test.each(blocks('console'))('$name shows real output', ({ code }) => {
  const [command, ...output] = code.split('\n');
  const args = command
    .split(' ')
    .slice(2)
    .map((arg) => (arg.endsWith('.ts') ? resolve(arg) : arg));
  const { stdout } = project.node(['--import', 'tsx', project.bin, ...args], {
    TSX_TSCONFIG_PATH: resolve('tsconfig.json'),
  });
  expect(stdout).toBe(output.join('\n'));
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
  [...exampleRows('docs/patterns.md'), ...exampleRows('docs/migration.md')].map((row) => [row]),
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
