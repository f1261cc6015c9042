import { build } from 'esbuild';
import { join } from 'node:path';
import { scratchProject } from '../support/package';

const project = scratchProject();

test.concurrent(
  'a part that is first needed after the cache was cleared brings no second copy',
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
