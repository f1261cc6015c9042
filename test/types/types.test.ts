import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchProject } from '../support/package';

test.concurrent.each([
  ['4', 'types-express4'],
  ['5', '@types/express'],
])('usage.ts compiles against @types/express %s', async (major, name) => {
  const project = scratchProject();
  const manifest = require.resolve(`${name}/package.json`);
  expect(JSON.parse(readFileSync(manifest, 'utf8')).version[0]).toBe(major);
  const folder = dirname(manifest);
  const core = dirname(
    require.resolve('@types/express-serve-static-core/package.json', { paths: [folder] }),
  );
  project.write({ 'usage.ts': readFileSync(join(__dirname, 'usage.ts')) });
  const paths = {
    express: [join(folder, 'index.d.ts')],
    'express-serve-static-core': [join(core, 'index.d.ts')],
  };
  expect(await project.typeErrors(['usage.ts'], { paths })).toBe('');
});
