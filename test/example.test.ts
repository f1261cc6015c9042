import { routerOf } from 'polaris-router';
import request from 'supertest';
import { app } from '../examples/api/app';
import { startServer } from './support/process';

test('the example server answers the requests that it suggests', async () => {
  const { url, output, stop } = await startServer('examples/api/server.ts');
  try {
    expect(url).not.toContain(':3000');
    expect(output).toContain(`curl ${url}/users/me`);
    const client = request(url);
    await client.get('/users/me').expect({ id: 1, name: 'first' });
    await client.get('/users/2').expect({ id: 2, name: 'second' });
    await client.post('/users').send({ name: 'third' }).expect(201).expect('location', '/users/3');
    await client.post('/users').expect(400);
    await client.get('/users/third').expect({ id: 3, name: 'third' });
    await client.get('/files/docs/intro.md').expect({ segments: ['docs', 'intro.md'] });
    await client.get('/commits/4f2a9c1').expect({ sha: '4f2a9c1' });
    await client.get('/admin/stats').expect(401);
    await client.get('/admin/stats').set('authorization', 'Bearer demo').expect({ users: 3 });
    await client.delete('/users/me').expect(405);
  } finally {
    stop();
  }
});

test('the example has no findings', () => {
  expect(routerOf(app).check()).toEqual([]);
});
