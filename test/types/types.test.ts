import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchProject } from '../support/package';

test.concurrent.each([
  ['4', 'types-express4'],
  ['5', '@types/express'],
])('usage.ts and validated.ts compile against @types/express %s', async (major, name) => {
  const project = scratchProject();
  const manifest = require.resolve(`${name}/package.json`);
  expect(JSON.parse(readFileSync(manifest, 'utf8')).version[0]).toBe(major);
  const folder = dirname(manifest);
  const core = dirname(
    require.resolve('@types/express-serve-static-core/package.json', { paths: [folder] }),
  );
  const files = ['usage.ts', 'validated.ts'];
  for (const file of files) project.write({ [file]: readFileSync(join(__dirname, file)) });
  const paths = {
    express: [join(folder, 'index.d.ts')],
    'express-serve-static-core': [join(core, 'index.d.ts')],
  };
  expect(await project.typeErrors(files, { paths, declaration: true })).toBe('');
});

test.concurrent('a program with a req.valid of its own compiles', async () => {
  const project = scratchProject();
  project.write({ 'own-valid.ts': readFileSync(join(__dirname, 'own-valid.ts')) });
  expect(await project.typeErrors(['own-valid.ts'])).toBe('');
});
