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
