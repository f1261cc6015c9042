import cors from 'cors';
import listEndpoints from 'express-list-endpoints';
import { createProxyMiddleware } from 'http-proxy-middleware';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { Router } from 'polaris-router';
import { answering, echoParams, express4, serve, versions } from '../support/express';

describe.each(versions)('on %s', (_, express) => {
  test('express.static, ahead of an earlier catch-all', async () => {
    const router = Router()
      .get('/*', answering('page'))
      .use('/assets', express.static(join(__dirname, '..')));
    const client = serve(express, router);
    await client.get('/assets/cases/refused.json').expect(200, /__proto__/);
    await client.get('/assets/cases').expect(301).expect('location', '/assets/cases/');
    await client.get('/assets/missing').expect('page');
  });

  test('express.json', async () => {
    const client = serve(
      express,
      Router()
        .use(express.json())
        .post('/echo', (req, res) => res.json(req.body)),
    );
    await client.post('/echo').send({ a: 1 }).expect({ a: 1 });
    await client.post('/echo').type('json').send('{').expect(400);
  });

  test('cors', async () => {
    const client = serve(
      express,
      Router({ methodNotAllowed: true }).use(cors()).put('/:id', echoParams),
    );
    await client.options('/1').set('origin', 'http://example.test').expect(204);
    await client.put('/1').expect(200).expect('access-control-allow-origin', '*');
    await client.get('/1').expect(405).expect('access-control-allow-origin', '*');
  });

  test('http-proxy-middleware', async () => {
    const upstream = createServer((req, res) => res.end(`upstream ${req.url}`)).listen(
      0,
      '127.0.0.1',
    );
    await once(upstream, 'listening');
    try {
      const proxy = createProxyMiddleware({
        target: `http://127.0.0.1:${upstream.address().port}`,
      });
      await serve(express, Router().get('/*', answering('page')).use('/api/:v', proxy))
        .get('/api/v1/a?q')
        .expect('upstream /a?q');
    } finally {
      upstream.close();
    }
  });

  test('a stock router inside ours, and ours inside that', async () => {
    const inner = Router({ mergeParams: true }).get('/:c', (req, res) =>
      res.json([req.baseUrl, req.params]),
    );
    const stock = express.Router({ mergeParams: true }).use('/:b', inner);
    const client = serve(
      express,
      Router()
        .use('/:a', stock)
        .get('/*', (req, res) => res.send(req.url)),
    );
    await client.get('/1/2/3').expect(['/1/2', { a: '1', b: '2', c: '3' }]);
    await client.get('/1/2/3/4').expect('/1/2/3/4');
  });

  test('express-list-endpoints', () => {
    const inner = Router().post('/items', echoParams);
    const router = Router()
      .get('/users/:id', echoParams)
      .use('/t/:tenant', inner)
      .use(Router().put('/x', echoParams));
    const expected = [
      { path: '/users/:id', methods: ['GET'], middlewares: ['echoParams'] },
      { path: '/t/:tenant/items', methods: ['POST'], middlewares: ['echoParams'] },
      { path: '/x', methods: ['PUT'], middlewares: ['echoParams'] },
    ];
    expect(listEndpoints(router)).toEqual(expected);
    const app = express().use(router);
    expect(listEndpoints(express === express4 ? app : app.router)).toEqual(expected);
  });
});
