import cors from 'cors';
import { Router, guard } from 'polaris-router';
import request from 'supertest';
import { answering, deny, dispatch, echoParams, express4, pass, passing } from '../support/express';
import { serve, statusOf, versions } from '../support/express';
import { captureWarnings } from '../support/warnings';

const warnings = captureWarnings();
const ok = answering('ok');

describe.each(versions)('on %s', (_, express) => {
  test('a guard is known by its twin among many routes that match', async () => {
    const router = Router({ inferGuards: true });
    for (let i = 0; i < 12; i++) router.get(`/c/:part(.{1,${20 + i}})`, pass);
    router.get('/:area/:part', deny).get('/:a/:b', ok).get('/c/summary', ok);
    await serve(express, router).get('/c/summary').expect(401);
  });

  const under = (X) => (router, check) =>
    router.get('/account/*', check).use('/account/billing', X);

  describe.each([
    ['a stock router', '/account/billing', under(express.Router().get('/', ok))],
    ['a sub-app', '/account/billing', under(express().get('/', ok))],
    ['express.static', '/account/billing/guards.test.ts', under(express.static(__dirname))],
    [
      'a route, past a wrapper',
      '/account/billing',
      (router, check) =>
        router
          .get('/account/*', check === deny ? (...args) => deny(...args) : check)
          .get('/account/billing', ok),
    ],
    [
      'a route, past an all handler',
      '/account/billing',
      (router, check) => {
        router
          .route('/account/*')
          .all(deny)
          .get(check === deny ? ok : guard(ok));
        return router.get('/account/billing', ok);
      },
    ],
    [
      'a route, past the first of two twins',
      '/config/summary',
      (router, check) =>
        router.get('/config/:part', check).get('/config/:name/', ok).get('/config/summary', ok),
    ],
    [
      'a route, past a function that is middleware in a use',
      '/u/me',
      (router, check) => router.use('/other', deny).get('/u/:id', check).get('/u/me', ok),
    ],
    [
      'a route, past a function that is middleware in a route',
      '/u/me',
      (router, check) => router.post('/other', deny, ok).get('/u/:id', check).get('/u/me', ok),
    ],
  ])('overtaking by %s', (_, url, declare) => {
    test('is what Express would have refused', () =>
      serve(express, declare(Router({ order: 'registration' }), deny))
        .get(url)
        .expect(401));

    test('draws one warning and a finding, which name the mends', async () => {
      const router = declare(Router(), deny);
      const mends = expect.stringMatching(/guard\(\).*inferGuards/);
      expect(router.check()).toMatchObject([{ kind: 'overtaken', message: mends }]);
      await serve(express, router).get(url).expect(200);
      await serve(express, router).head(url).expect(200);
      expect(warnings()).toEqual([mends]);
    });

    test.each([
      ['inferGuards', () => declare(Router({ inferGuards: true }), deny)],
      ['guard()', () => declare(Router(), guard(deny))],
    ])('does not happen with %s', async (_, make) => {
      const router = make();
      await serve(express, router).get(url).expect(401);
      await serve(express, router).head(url).expect(401);
      expect(warnings()).toEqual([]);
      expect(
        router.check().filter(({ kind }) => kind !== 'hidden' && kind !== 'unreachable'),
      ).toEqual([]);
    });
  });

  test.each([false, true])(
    '/users/me beats /users/:id, with inferGuards %s',
    async (inferGuards) => {
      const router = Router({ inferGuards }).get('/users/:id', (req, res, _next) => res.send('id'));
      router.route('/posts/:id').all(pass).get(answering('id'));
      router.get(['/users/me', '/posts/me'], answering('me'));
      await serve(express, router).get('/users/me').expect('me');
      await serve(express, router).get('/posts/me').expect('me');
      expect([warnings(), router.check()]).toEqual([[], []]);
    },
  );

  test('guard() holds for its own method, and marks no other use of the function', async () => {
    const router = Router()
      .post('/:a', guard(deny))
      .put(
        '/:a',
        guard(async () => Promise.reject(new Error('no'))),
      );
    router.route('/x').get(ok).post(ok).put(ok);
    await serve(express, router).post('/x').expect(401);
    await serve(express, router).put('/x').expect(500, 'no');
    await serve(express, router).get('/x').expect(200);
    expect(router.find('POST', '/x').path).toBe('/x');
    expect(router.routes()[0]).toMatchObject({ method: 'GET', pattern: '/x' });
    expect(Router().get('/:a', deny).get('/x', ok).explain('GET', '/x')[0].pattern).toBe('/x');
  });

  test('a route that rewrites behind a guard that went ahead of it draws a warning', async () => {
    const rewrite = (req, res, next) => ((req.url = '/admin'), next());
    const check = (req, res, next) => (req.path === '/admin' ? res.sendStatus(401) : next());
    const declare = (first) =>
      Router().get('/en/:x', first).use(check).get('/en/admin', passing(0)).get('/admin', ok);
    await serve(express, declare(guard(rewrite)))
      .get('/en/admin')
      .expect(401);
    expect(warnings()).toEqual([]);
    await serve(express, declare(rewrite)).get('/en/admin').expect(200);
    expect(warnings()).toEqual([expect.stringContaining('/en/:x changed the path')]);
  });

  test('so does an error handler that rewrites and recovers', async () => {
    const router = Router()
      .get('/:a/:b', () => JSON.parse(''))
      .use((error, req, res, next) => ((req.url = '/docs/secret'), next()))
      .use('/docs', pass)
      .get('/docs/secret', ok);
    await serve(express, router).get('/docs/x').expect('ok');
    expect(warnings()).toEqual([
      expect.stringContaining('The error handler at / changed the path'),
    ]);
  });

  describe.each(['specificity', 'registration'])("syntax 'express4' in %s order", (order) => {
    const make = () => Router({ syntax: 'express4', order });

    test("takes param(':id') and param(factory)", async () => {
      await serve(express, make().param(':id', deny).get('/u/:id', ok)).get('/u/1').expect(401);
      const router = make();
      router.param(
        (name, wanted) => (req, res, next, value) => (value === wanted ? next() : deny(req, res)),
      );
      const client = serve(express, router.param('id', '1').get('/u/:id', ok));
      await client.get('/u/1').expect(200);
      await client.get('/u/2').expect(401);
    });

    test.each([pass, (req, res, next) => ((req.url += '?a'), next())])(
      'keeps a path that a mount cut before a dot',
      async (middleware) => {
        for (const router of [express4.Router(), make()]) {
          router
            .use(/^\/report/, middleware)
            .all('/report.json', deny)
            .get('/report*', ok);
          await serve(express, router).get('/report.json').expect(401);
        }
      },
    );
  });

  test("under another syntax, param(':id') draws a warning", () => {
    Router().param(':id', deny);
    expect(warnings('POLARIS_DOUBTFUL_PATTERN')).toEqual([expect.stringContaining("param('id')")]);
  });

  test.each(['polaris', 'express4', 'express5'])(
    'a mount puts back a URL with a fragment, in %s',
    async (syntax) => {
      const addQuery = (req, res, next) => ((req.url = req.url.replace('#', '?q#')), next());
      for (const middleware of [pass, addQuery]) {
        const router = Router({ strict: true, syntax })
          .use('/admin', middleware)
          .all('/admin', deny)
          .get(/^\/admin/, ok);
        expect(await statusOf(express().use(router), '/admin#x')).toBe(401);
      }
      const router = Router({ strict: true })
        .use('/admin', pass)
        .all('/admin', deny)
        .get('/admin*', ok);
      expect(await statusOf(express().use(router), '/admin#x')).toBe(401);
    },
  );

  test('a fragment is no part of the path', async () => {
    const router = Router().all('/a', deny).get('/:any', ok).get('/b/:id(\\d+)', ok);
    expect(await statusOf(express().use(router), '/a#x')).toBe(401);
    expect(await statusOf(express().use(router), '/b/1#x?y')).toBe(200);
  });

  test('a change of the query alone is no rewrite', async () => {
    const dropQuery = (req, res, next) => ((req.url = req.url.split('?')[0]), next());
    const client = serve(
      express,
      Router()
        .get('/*', (req, res) => res.send(req.url))
        .use('/app', dropQuery),
    );
    await client.get('/app/x?utm=1').expect('/app/x');
    await client.get('/app?utm=1').expect('/app');
  });

  test.each([
    ['removes first', (router) => router.remove('GET', '/lazy') && router.get('/lazy', ok)],
    [
      'looks in between',
      (router) =>
        router.remove('GET', '/lazy') &&
        router.routes() &&
        !router.find('GET', '/lazy') &&
        router.get('/lazy', ok),
    ],
    [
      'mounts a router',
      (router) => router.remove('GET', '/lazy') && router.use('/lazy', Router().get('/', ok)),
    ],
  ])('a handler that replaces its own route and %s reaches the new one', async (_, replace) => {
    const router = Router().get('/lazy', (req, res, next) => (replace(router), next()));
    await serve(express, router).get('/lazy').expect('ok');
    await serve(express, router).get('/lazy').expect('ok');
  });

  describe('405', () => {
    test('is not due where only OPTIONS routes or guards match', async () => {
      const router = Router({ methodNotAllowed: true })
        .options('*', cors())
        .put('/*', guard(pass))
        .get('/a', ok);
      await serve(express, router).get('/nowhere').expect(404);
      await serve(express, router).put('/a').expect(405).expect('allow', 'GET, HEAD, OPTIONS');
    });

    test("goes to the error handlers with 'error'", async () => {
      const asJson = (error, req, res, _next) => res.status(error.status).json(error.headers);
      const make = () => Router({ methodNotAllowed: 'error' }).get('/a', ok).put('/a', ok);
      const body = { Allow: 'GET, HEAD, PUT' };
      await request(express().use(make().use(asJson).use(pass)))
        .post('/a')
        .expect(405, body);
      await request(express().use(make()).use(asJson)).post('/a').expect(405, body);
      await request(express().set('env', 'test').use(make()))
        .post('/a')
        .expect(405)
        .expect('allow', body.Allow);
      await request(express().use(make().use((error, req, res, next) => next())))
        .post('/a')
        .expect(404);
    });

    test('is not sent after an answer has begun', async () => {
      const begin = (req, res, next) => (res.write('begun'), next());
      const router = Router({ methodNotAllowed: true }).use(begin).get('/a', ok).get('/b', ok);
      await request(express().use(router, (req, res) => res.end(', ended')))
        .post('/a')
        .expect(200, 'begun, ended');
    });
  });

  test('req.route is a Router.Route, and one can stand alone', async () => {
    const alone = new Router.Route('/b').all(pass).get(ok);
    const router = Router({ syntax: 'express4', order: 'registration' })
      .get('/a', (req, res) => res.json(req.route instanceof Router.Route))
      .use('/b', (req, res, next) => alone.dispatch(req, res, next));
    await serve(express, router).get('/a').expect('true');
    await serve(express, router).get('/b').expect('ok');
    await serve(express, router).post('/b').expect(404);
  });

  test("the Express 4 drop-in's handle needs no callback", async () => {
    const router = Router({ syntax: 'express4', order: 'registration' }).get('/a', ok);
    await serve(express, (req, res) => router.handle(req, res))
      .get('/a')
      .expect('ok');
    await serve(express, (req, res) => Router().handle(req, res))
      .get('/a')
      .expect(500, /callback is required/);
  });
});

test('guard takes a request handler only', () => {
  expect(() => guard()).toThrow('guard takes one function');
  expect(() => guard((error, req, res, next) => next())).toThrow('guard takes one function');
});

test('a router made for one that infers guards draws no warning', async () => {
  const outer = Router({ inferGuards: true, acrossMounts: true });
  outer.use(Router().get('/account/*', deny).get('/account/billing', ok));
  await serve(express4, outer).get('/account/billing').expect(401);
  expect(warnings()).toEqual([]);
});

test("remove knows no method '_all'", () => {
  const router = Router().all('/a', ok);
  expect([router.remove('_all', '/a'), router.stack.length]).toEqual([false, 1]);
});

test.each(['specificity', 'registration'])(
  'find drops a fragment, as explain does, in %s order',
  (order) => {
    const router = Router({ order }).get('/a/:id', echoParams).get('/b', echoParams);
    for (const url of ['/a/1#x', '/a/1#x/y', '/a/1?q#x', 'http://example.test/a/1'])
      expect([router.find('GET', url).params, router.explain('GET', url)[0].params]).toEqual([
        { id: '1' },
        { id: '1' },
      ]);
    expect(router.find('GET', '/b#x').path).toBe('/b');
  },
);

test('the index keeps a guard whose K or S has a third spelling', async () => {
  const router = Router()
    .all(/^\/key/iu, passing('k'))
    .all(/^\/secret/iu, passing('s'));
  expect((await dispatch(router, 'GET', '/\u212aey')).log).toEqual(['k']);
  expect((await dispatch(router, 'GET', '/\u017fecret')).log).toEqual(['s']);
});

test.each([
  [
    'a param name',
    () => Router({ syntax: 'express4', order: 'registration' }).param('\x1b\x9b', '\x1b'),
  ],
  ['an option', () => Router({ order: '\x1b\x9b' })],
])('control characters in %s stay text', (_, act) => {
  expect(act).toThrow('\\u001b\\u009b');
  expect(act).not.toThrow(/\p{Cc}/u);
});
