import { resolve } from 'node:path';
import { routerOf } from 'polaris-router';
import { openapi } from 'polaris-router/openapi';
import request from 'supertest';
import { app } from '../../examples/api/app';
import { expectValid } from '../contract/openapi/valid';
import { scratchProject } from '../support/package';
import { startServer } from '../support/process';

test('the example server answers the requests that it suggests', async () => {
  const { url, output, stop } = await startServer('examples/api/server.ts');
  try {
    expect(url).not.toContain(':3000');
    expect(output).toContain(`curl ${url}/users/me`);
    const client = request(url);
    await client.get('/users/me').expect({ id: 1, name: 'first' });
    await client.get('/users/2').expect({ id: 2, name: 'second' });
    await client.post('/users').send({ name: 'third' }).expect(201).expect('location', '/users/3');
    await client.post('/users').expect(400, /no body was sent/);
    const { body } = await client.post('/users').send({ name: '' }).expect(400);
    expect(body).toEqual({ issues: [{ in: 'body', path: ['name'], message: expect.any(String) }] });
    await client.get('/users/third').expect({ id: 3, name: 'third' });
    await client.get('/files/docs/intro.md').expect({ segments: ['docs', 'intro.md'] });
    await client.get('/commits/4f2a9c1').expect({ sha: '4f2a9c1' });
    await client.get('/admin/stats').expect(401);
    await client.get('/admin/stats').set('authorization', 'Bearer demo').expect({ users: 3 });
    await client.delete('/users/me').expect(405);
    await client.get('/docs/openapi.json').expect(200, /"operationId":"addUser"/);
    await client.get('/docs/').expect(200, /swagger-ui-bundle/);
  } finally {
    stop();
  }
});

test('the example has no findings', () => {
  expect(routerOf(app).check()).toEqual([]);
});

test("openapi-typescript turns the example's document into types that compile", async () => {
  const onGap = jest.fn();
  const document = openapi(app, { info: { title: 'Example', version: '1' }, onGap });
  expect(onGap).not.toHaveBeenCalled();
  const project = scratchProject();
  project.write({
    'api.json': JSON.stringify(document),
    'client.ts': `import type { components, operations, paths } from './api';
      type Body = operations['addUser']['requestBody']['content']['application/json'];
      type Me = paths['/users/me']['get']['responses'][200]['content']['application/json'];
      const body: Body = { name: 'third' };
      // @ts-expect-error the name is required
      const empty: Body = {};
      const user: components['schemas']['User'] = { id: 3, name: body.name };
      const id: number = (user satisfies Me).id;
      const commit: paths['/commits/{sha}']['get']['parameters']['path'] = { sha: '4f2a9c1' };`,
  });
  const generator = resolve('node_modules/openapi-typescript/bin/cli.js');
  const [generated] = await Promise.all([
    project.node([generator, 'api.json', '--output', 'api.ts']),
    expectValid([document]),
  ]);
  expect(generated).toMatchObject({ status: 0 });
  expect(await project.typeErrors(['client.ts'], { types: [] })).toBe('');
});
