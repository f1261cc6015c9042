import { expectValid, operationsOf } from '../contract/openapi/valid';
import { scratchProject } from '../support/package';

test.concurrent.each(['express4', 'express'])(
  'the command documents a stock app of the package %s',
  async (name) => {
    const project = scratchProject(name);
    project.write({
      'package.json': JSON.stringify({ name: 'shop', version: '2.1.0' }),
      'server.cjs': `const express = require('express'), show = (req, res) => res.end();
      console.log('starting');
      const users = express.Router({ mergeParams: true }).get('/:id', show).post('/', show);
      const admin = express().delete('/cache/:key', show);
      express().use('/v1/:org/users', users).use('/admin', admin).get(/a+b/, show).listen(3000);`,
      'empty.cjs': `require('express')().use((req, res) => res.end());`,
    });
    const { stdout, stderr, status } = await project.cli('openapi server.cjs');
    const document = JSON.parse(stdout);
    expect([status, document.info]).toEqual([0, { title: 'shop', version: '2.1.0' }]);
    expect(
      operationsOf(document)
        .map(({ method, path }) => `${method} ${path}`)
        .sort(),
    ).toEqual(['DELETE /admin/cache/{key}', 'GET /v1/{org}/users/{id}', 'POST /v1/{org}/users']);
    expect(stderr).toMatch(/^starting\npolaris-router: GET \/a\+b\/.*\n$/);
    await expectValid([document]);
    expect(await project.cli('openapi empty.cjs')).toMatchObject({ status: 2, stdout: '' });
  },
);

describe('--base', () => {
  const project = scratchProject();
  const base = {
    // More than a variable of the environment could carry to the module's process.
    info: { title: 'The shop', description: 'x'.repeat(300_000) },
    servers: [{ url: 'https://shop.example/v1' }],
    security: [{ bearer: [] }],
    tags: [{ name: 'users' }],
    components: { securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } } },
  };
  project.write({
    'package.json': JSON.stringify({ name: 'shop', version: '2.1.0' }),
    'server.cjs': "console.log('ran'); require('express')().get('/a', (req, res) => res.end());",
    'base.json': JSON.stringify(base),
  });

  test.concurrent('goes into the document, and its info over that of package.json', async () => {
    const document = JSON.parse((await project.cli('openapi server.cjs --base base.json')).stdout);
    expect(document).toMatchObject({ ...base, info: { ...base.info, version: '2.1.0' } });
    await expectValid([document]);
  });

  test.concurrent.each([
    ['openapi server.cjs --base missing.json', 'cannot use --base missing.json: ENOENT'],
    ['check server.cjs --base base.json', '--base goes with openapi'],
  ])('%s fails before the module runs', async (line, message) => {
    expect(await project.cli(line)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(`^polaris-router: ${message}`),
    });
  });
});
