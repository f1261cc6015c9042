// Routes that never run, or probably never run, and what check says to do about them.
import { Router, adopt, routerOf } from 'polaris-router';
import { validate } from 'polaris-router/validate';
import request from 'supertest';
import { z } from 'zod';
import { check } from '../../src/check/check';
import { registryOf } from '../../src/router/registry/mounts';
import { answering, pass, serve, versions } from '../support/express';

const [item, cart] = [answering('item'), answering('cart')];
const SKIP = 'route';
const LEAVE = 'router';
const wrapped = (handler) => (req, res, next) => Promise.resolve(handler(req, res)).catch(next);
const onError = (error, req, res, next) => next(error);
const skip = (next) => next(SKIP);
const ofKind = (router, wanted) => router.check().filter(({ kind }) => kind === wanted);

describe.each(versions)('on %s', (name, express) => {
  const is4 = name === 'Express 4';
  const options = { order: 'registration', syntax: is4 ? 'express4' : 'express5' };
  const star = is4 ? '*' : '*rest';
  const router = () => Router(options);
  const app = () => adopt(express(), options);
  const findings = (declare) => routerOf(declare(app(), router)).check();
  const onStock = (declare) => request(declare(express(), () => express.Router()));

  test.each([
    [
      'a catch',
      (req, res, next) => {
        try {
          res.send('item');
        } catch (error) {
          next(error);
        }
      },
    ],
    ['an async wrapper', wrapped(item)],
    ['a last error handler', [item, onError]],
  ])('a route is shadowed behind one with %s', async (_, handlers) => {
    const declare = (app) => app.get('/shop/:id', handlers).get('/shop/cart', cart);
    await onStock(declare).get('/shop/cart').expect('item');
    expect(findings(declare)).toMatchObject([
      {
        kind: 'order-change',
        patterns: ['/shop/:id', '/shop/cart'],
        shadowed: true,
        keep: 'GET /shop/:id',
        mend: 'declare GET /shop/cart before GET /shop/:id',
      },
    ]);
  });

  test.each([
    ['a handler that takes next', (sub) => sub.get('/:id', wrapped(item))],
    ['a body parser before its route', (sub) => sub.use(express.json()).get('/:id', item)],
  ])('a route is shadowed behind a sub-app with %s', async (_, fill) => {
    const declare = (make) => make().use('/shop', fill(make())).get('/shop/cart', cart);
    await request(declare(express)).get('/shop/cart').expect('item');
    for (const make of [app, () => adopt(express())])
      expect(routerOf(declare(make)).check()).toMatchObject([
        { kind: 'hidden', patterns: ['/shop/:id', '/shop/cart'] },
      ]);
    expect(routerOf(declare(app)).check()).toMatchObject([
      { shadowed: true, mend: 'declare GET /shop/cart before the router at /shop' },
    ]);
  });

  test.each([
    [
      'res.sendFile meets a directory',
      '/check',
      (app) =>
        app
          .get('/:file', (req, res) => res.sendFile(req.params.file, { root: 'test' }))
          .get('/check', cart),
    ],
    [
      'a callback of res.format calls next',
      '/shop/cart',
      (app) =>
        app
          .get('/shop/:id', (req, res) => res.format({ html: (req, res, next) => next() }))
          .get('/shop/cart', cart),
    ],
    [
      'middleware between the two sets the URL',
      '/basket',
      (app) =>
        app
          .get('/shop/:id', item)
          .use((req, res, next) => ((req.url = '/shop/cart'), next()))
          .get('/shop/cart', cart),
    ],
    [
      'a route between the two sets the method',
      '/shop/cart',
      (app) =>
        app
          .put('/shop/:id', item)
          .get('/shop/:id', (req, res, next) => ((req.method = 'PUT'), next()))
          .put('/shop/cart', cart),
    ],
    [
      'its router is mounted twice at one path',
      '/shop/cart',
      (app, router) => {
        const shop = router().get('/cart', cart);
        return app.use('/shop', shop).use('/shop', shop);
      },
    ],
  ])('a route is not unreachable if it runs since %s', async (_, url, declare) => {
    await onStock(declare).get(url).expect('cart');
    expect(findings(declare).map(({ kind }) => kind)).not.toContain('unreachable');
  });

  test.each([
    ['all', 200, ['HEAD /ping']],
    ['get', 200, ['HEAD /ping']],
    // A later HEAD route outranks the GET route, and takes the mounted router ahead with it.
    ['head', 204, []],
  ])(
    'a mounted HEAD route between a GET fallback and a later %s route',
    async (verb, status, dead) => {
      const end = (_req, res) => res.end();
      const ping = Router().head('/ping', (_req, res) => res.sendStatus(204));
      const router = Router().get('/*', end).use(ping)[verb]('/*', end);
      await request(express().use(router)).head('/ping').expect(status);
      const findings = router
        .check()
        .filter(({ kind, method }) => kind === 'unreachable' && method === 'HEAD');
      expect(findings.map(({ method, patterns }) => `${method} ${patterns[0]}`)).toEqual(dead);
    },
  );

  test('a route is unreachable behind a fallback that sends one fixed file', () => {
    const page = (req, res) => res.sendFile('index.html', { root: 'public' });
    const declare = (app) => app.get(`/${star}`, page).get('/cart', cart);
    expect(findings(declare).map(({ kind }) => kind)).toContain('unreachable');
  });

  test('a route that is dead under only one of its mounts is not simply to be removed', () => {
    const shop = router().get('/cart', cart);
    const declared = router().get('/a/cart', item).use('/a', shop).use('/b', shop);
    expect(ofKind(declared, 'unreachable')).toMatchObject([
      { patterns: ['/a/cart', '/a/cart'], message: expect.stringContaining('another mount') },
    ]);
  });

  test('each route behind one broad route is shadowed, also after an all route', () => {
    const declare = (app) =>
      app.all('/:page', pass).get('/:page', wrapped(item)).get('/a', cart).get('/b', cart);
    expect(findings(declare)).toMatchObject(
      ['/a', '/b'].map((path) => ({ patterns: ['/:page', path], shadowed: true })),
    );
  });

  test.each([
    ['it has requests of its own', (r) => r.get('/:org/billing', pass).get('/acme/:page', cart)],
    ['a member has requests of its own', (r) => r.get('/a/:id', pass).get(['/a/b', '/c'], cart)],
    ['a wildcard looks like a guard', (r) => r.get(`/a/${star}`, pass).get('/a/b', cart)],
  ])('a route is not shadowed if %s', (_, declare) => {
    const changes = ofKind(declare(router()), 'order-change');
    expect(changes.map(({ shadowed }) => shadowed)).toEqual([undefined]);
  });

  test.each([
    ['a constant', (app) => app.get('/shop/:id', (req, res, next) => next(SKIP), item)],
    ['a condition', (app) => app.get('/shop/:id', (req, res, next) => next(req.url && SKIP), item)],
    ['a helper', (app) => app.get('/shop/:id', (req, res, next) => skip(next), item)],
    ['a rest parameter', (app) => app.get('/shop/:id', (...args) => args[2](SKIP), item)],
    [
      'a param callback',
      (app) => app.param('id', (req, res, next) => next(SKIP)).get('/shop/:id', item),
    ],
    [
      'an error handler in the route',
      (app) =>
        app.get(
          '/shop/:id',
          (req, res, next) => next(new Error()),
          (error, req, res, next) => next(SKIP),
          item,
        ),
    ],
    [
      'a gate with a constant',
      (app, router) =>
        app.use(
          router()
            .use((req, res, next) => next(LEAVE))
            .get('/shop/:id', item),
        ),
    ],
    [
      'an error handler that recovers',
      (app) =>
        app
          .get('/shop/:id', (req, res) => res.json(JSON.parse(req.params.id)))
          .use((error, req, res, next) => next()),
    ],
  ])('a route that is reached through %s is not unreachable', async (_, declareFirst) => {
    const declare = (...kit) => declareFirst(...kit).get('/shop/cart', cart);
    await onStock(declare).get('/shop/cart').expect('cart');
    expect(findings(declare)).toMatchObject([{ kind: 'order-change', shadowed: true }]);
  });

  test.each([
    ['next()', pass],
    ['a new error', (req, res, next) => (req.query.no ? next(new Error('no')) : next())],
    [
      'a caught error',
      (req, res, next) =>
        Promise.resolve()
          .then(() => next())
          .catch((error) => next(error)),
    ],
  ])('a route is unreachable behind a check that passes only %s', async (_, first) => {
    const declare = (app) => app.get('/shop/:id', first, item).use(onError).get('/shop/cart', cart);
    await onStock(declare).get('/shop/cart').expect('item');
    expect(findings(declare).map(({ kind }) => kind)).toEqual(['order-change', 'unreachable']);
  });

  test.each([
    [
      'declare the router at /shop before GET /shop/:id',
      (app, router) => app.get('/shop/:id', item).use('/shop', router().get('/cart', cart)),
    ],
    [
      'declare GET /shop/cart before GET /shop/:id, and keep it behind the middleware that stands between them',
      (app) => app.get('/shop/:id', item).use(pass).get('/shop/cart', cart),
    ],
    [
      'remove it, or give it a pattern of its own',
      (app) => app.get('/shop/:id', item).get('/shop/:name', cart),
    ],
  ])('the mend of a dead route can be: %s', (mend, declare) => {
    expect(findings(declare).at(-1)).toMatchObject({ kind: 'unreachable', mend });
  });

  test("a later member of a mount's array is dead behind its own beginning", async () => {
    const mounting = (paths) => (app, router) => app.use(paths, router().get('/cart', cart));
    await onStock(mounting(['/api', '/api/v1']))
      .get('/api/v1/cart')
      .expect(404);
    expect(findings(mounting(['/api', '/api/v1']))).toMatchObject([
      {
        kind: 'unreachable',
        patterns: ['/api/v1', '/api'],
        mend: 'put /api/v1 before /api in the array',
      },
    ]);
    await onStock(mounting(['/api/v1', '/api']))
      .get('/api/v1/cart')
      .expect('cart');
    expect(findings(mounting(['/api/v1', '/api']))).toEqual([]);
  });

  describe('a params schema', () => {
    const needsId = validate({ params: z.object({ id: z.string(), tab: z.string().optional() }) });
    const merging = () => Router({ mergeParams: true });
    const setId = (req, res, next) => ((req.params.id = 'me'), next());

    test.each([
      [
        'a typo',
        /requires "id".*only "userId".*same names/,
        (r) => r.get('/u/:userId/x', pass, needsId, item),
      ],
      [
        'no mergeParams',
        /no parameters.*mergeParams: true/,
        (r) => r.use('/u/:id', Router().get('/x', needsId, item)),
      ],
      [
        'no mergeParams in between',
        /mergeParams: true to each router/,
        (r) => r.use('/u/:id', Router().use(merging().get('/x', needsId, item))),
      ],
      ['a use without the name', /^The middleware at \/u /, (r) => r.use('/u', needsId)],
    ])('refuses every request through %s', async (_, message, declare) => {
      await serve(express, declare(Router())).get('/u/7/x').expect(400);
      expect(declare(Router()).check()).toMatchObject([
        { kind: 'missing-param', message: expect.stringMatching(message) },
      ]);
    });

    test.each([
      ['the pattern', (r) => r.get('/u/:id/x', needsId, item)],
      ['one member of an array', (r) => r.get(['/me', '/u/:id/x'], needsId, item)],
      ['a mount', (r) => r.use('/u/:id', merging().use(merging().get('/x', needsId, item)))],
      [
        'one of two mounts',
        (r) => {
          const inner = merging().get('/x', needsId, item);
          return r.use('/me', inner).use('/u/:id', inner);
        },
      ],
      ['an earlier handler', (r) => r.get('/u/7/x', setId, needsId, item)],
      ['a wrapped handler', (r) => r.get('/u/7/x', (...args) => setId(...args), needsId, item)],
      ['a param callback', (r) => r.param('n', setId).get('/u/:n/x', needsId, item)],
    ])('is in order if the name comes from %s', async (_, declare) => {
      await serve(express, declare(Router())).get('/u/7/x').expect('item');
      expect(declare(Router()).check()).toEqual([]);
    });

    test('is not judged in a router that merges the params of a mount which check cannot see', () => {
      expect(merging().get('/x', needsId, item).check()).toEqual([]);
    });
  });
});

test.each([
  ['declare line 9 before line 8 of a.js', { file: 'a.js', line: 8 }, { file: 'a.js', line: 9 }],
  ['declare b.js:2 before a.js:8', { file: 'a.js', line: 8 }, { file: 'b.js', line: 2 }],
  [
    'declare line 31 before line 30 of d.js',
    { file: 'a.js', line: 4, dependency: { file: 'd.js', line: 30 } },
    { file: 'a.js', line: 4, dependency: { file: 'd.js', line: 31 } },
  ],
  ['declare GET /cart before GET /:id', { file: 'a.js', line: 4 }, { file: 'a.js', line: 4 }],
])('with the lines that the command knows, a mend reads: %s', (mend, ...sites) => {
  const registry = registryOf(
    Router({ order: 'registration' }).get('/:id', item).get('/cart', cart),
  );
  registry.layers.forEach((layer, i) => (layer.site = () => sites[i]));
  expect(check(registry)).toMatchObject([
    { mend, sites },
    { mend, sites: sites.toReversed() },
  ]);
});
