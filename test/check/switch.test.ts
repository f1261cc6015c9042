// Changes of order in an adopted app: which revive a route, how the others are reported, and `guards`.
import { join } from 'node:path';
import { Router, adopt, guard, named, routerOf } from 'polaris-router';
import request from 'supertest';
import { answering, deny, dispatch, pass, serve, versions } from '../support/express';
import { captureWarnings } from '../support/warnings';

const warnings = captureWarnings();
const secret = answering('secret');
const show = (req, res) => res.send('show');
const rewrite = (to) => (req, res, next) => ((req.url = to), next());
const denyDocsX = (req, res, next) => (req.url === '/docs/x' ? res.sendStatus(401) : next());
const refuse = (req, res) => res.sendStatus(401);
const ownerOnly = (req, res, next) => (req.params.id ? res.sendStatus(401) : next());
const login = (req, res, next) => next();
const keepsOf = (app) => [
  ...new Set(
    routerOf(app)
      .check()
      .flatMap(({ keep }) => keep ?? []),
  ),
];

describe.each(versions)('on %s', (name, express) => {
  const is4 = name === 'Express 4';
  const star = is4 ? '*' : '*rest';
  const stock = { app: () => express(), router: () => express.Router(), sub: () => express() };
  const adopted = (options?) => ({
    app: () => adopt(express(), options),
    router: () => Router({ syntax: is4 ? 'express4' : 'express5', order: options?.order }),
    sub: () => adopt(express(), { order: options?.order }),
  });

  describe.each([
    [
      'GET /r/pay',
      'GET /r/:name',
      [],
      ({ app }) => app().get('/r/:name', deny).get('/r/pay', secret),
    ],
    [
      'GET /me/card',
      'GET /me/:tab',
      ['deny'],
      ({ app }) => app().get('/me/:tab', deny, show).get('/me/card', secret),
    ],
    [
      'GET /staff',
      'GET /^\\/(staff|pay)$/',
      ['deny'],
      ({ app }) =>
        app()
          .get(/^\/(staff|pay)$/, deny, show)
          .get('/staff', secret),
    ],
    [
      'GET /u/1',
      is4 ? 'GET /u/:id/:op?' : 'GET /u/:id{/:op}',
      [],
      ({ app }) =>
        app()
          .get(is4 ? '/u/:id/:op?' : '/u/:id{/:op}', deny)
          .get('/u/:id', secret),
    ],
    ['HEAD /doc', 'GET /doc', [], ({ app }) => app().get('/doc', deny).head('/doc', secret)],
    [
      'GET /en/login',
      'GET /:lang/login',
      [],
      ({ app }) => app().get('/:lang/login', refuse).use(secret).use('/en', pass),
    ],
    [
      'POST /v1/users',
      'POST /:v/users',
      ['deny'],
      ({ app }) =>
        app()
          .post('/:v/users', deny, show)
          .all(`/v1/${star}`, rewrite('/users'))
          .post('/users', secret),
    ],
    [
      'GET /docs/new',
      'GET /:area/new',
      [],
      ({ app }) =>
        app()
          .get('/:area/new', rewrite('/docs/x'))
          .get(`/docs/${star}`, denyDocsX)
          .get('/docs/x', secret),
    ],
    [
      'GET /u/me',
      'GET /u/:id',
      ['deny'],
      ({ app }) => app().param('id', deny).get('/u/:id', show).get('/u/me', secret),
    ],
    [
      'GET /b/me',
      'GET /a/:x,/b/:x',
      [],
      ({ app }) => app().get(['/a/:x', '/b/:x'], deny).get('/b/me', secret),
    ],
    [
      'GET /t/1/me',
      'GET /t/:t/:id',
      [],
      ({ app, router }) => app().use('/t/:t', router().get('/:id', deny)).get('/t/1/me', secret),
    ],
    [
      'GET /sub/me',
      'GET /sub/:id',
      [],
      ({ app, sub }) => app().use('/sub', sub().get('/:id', deny).get('/me', secret)),
    ],
    // Before the switch the finding names the sub-app's route, and after it the route that takes the sub-app along.
    [
      'GET /a/me',
      'GET /:a/:b',
      expect.any(Array),
      ({ app, sub }) =>
        app().get('/:a/:b', deny, show).use(sub().get('/a/me', secret)).get('/a/me', deny, show),
    ],
    [
      'GET /files/a.env',
      'GET /\\.(env|bak)$/',
      [],
      ({ app }) =>
        app()
          .get(/\.(env|bak)$/, refuse)
          .get('/files/:name', secret),
    ],
    [
      'GET /acme/billing',
      'GET /:org/billing',
      [],
      ({ app }) => app().get('/:org/billing', refuse).get('/acme/:page', secret),
    ],
    [
      'GET /files/report',
      'GET /:area/report',
      [],
      ({ app }) =>
        app()
          .get('/:area/report', deny, show)
          .use(express.static(join(__dirname, 'public'), { setHeaders: (res) => res.type('text') }))
          .get('/files/:name', deny, show),
    ],
    [
      'GET /u/export',
      'GET /u/:id',
      [],
      ({ app }) => app().get('/u/:id', ownerOnly, show).get('/u/export', ownerOnly, secret),
    ],
    [
      'POST /db1/',
      is4 ? 'POST /:db/:id(*)' : 'POST /:db/{*id}',
      [],
      ({ app }) =>
        app()
          .all('/:db', pass)
          .post(is4 ? '/:db/:id(*)' : '/:db/{*id}', refuse)
          .post('/:db', secret),
    ],
    // The middleware is only taken along at its plainest path.
    [
      'GET /api/y',
      `GET /${star}`,
      [],
      ({ app, router }) =>
        app()
          .get(`/${star}`, refuse)
          .use('/api', router().use(secret).get(['/', '/x'], show)),
    ],
  ])('%s past %s', (line, keep, skips, declare) => {
    const [method, url] = line.split(' ');
    const send = (app) => request(app)[method.toLowerCase()](url);
    const SECRET = method === 'HEAD' ? undefined : 'secret';

    test('is refused by stock Express', () => send(declare(stock)).expect(401));

    test('is warned of once, and found', async () => {
      const app = declare(adopted());
      expect(routerOf(app).check()).toContainEqual(
        expect.objectContaining({ kind: 'overtaken', keep, skips }),
      );
      for (let i = 0; i < 2; i++)
        expect(await send(app)).toMatchObject({ status: 200, text: SECRET });
      expect(warnings()).toEqual([expect.stringContaining(`guards: ${keep}`)]);
      expect(warnings()[0]).toMatch(
        new RegExp(`^${method} .* is overtaken by .*, declare .* first\\. If not, keep `),
      );
    });

    test('is found before the switch, and undone by its keep', async () => {
      const findings = routerOf(declare(adopted({ order: 'registration' }))).check();
      expect(findings).toContainEqual(
        expect.objectContaining({ kind: 'order-change', keep, skips }),
      );
      const app = declare(adopted({ guards: [keep] }));
      await send(app).expect(401);
      expect([keepsOf(app), warnings(), warnings('POLARIS_UNKNOWN_GUARD')]).toEqual([[], [], []]);
    });

    test('happens with no warning once the app is reviewed, and is still found', async () => {
      const app = declare(adopted({ guards: [] }));
      expect(await send(app)).toMatchObject({ status: 200, text: SECRET });
      expect([keepsOf(app), warnings()]).toEqual([[keep], []]);
    });
  });

  test.each([
    ['a parameter', (app) => app.get('/u/:id', show).get('/u/me', secret)],
    [
      'an optional part',
      (app) => app.get(is4 ? '/u/:id/:x?' : '/u/:id{/:x}', show).get('/u/me', secret),
    ],
    [
      'a route and middleware',
      (app) => app.get('/u/:id', show).use(pass).get('/u/me', login, secret),
    ],
    [
      'another router',
      (app, { router }) => app.use('/u', router().get('/:id', show)).get('/u/me', secret),
    ],
    [
      'a route, after an all',
      (app) => app.all('/u/:id', pass).get('/u/:id', show).get('/u/me', secret),
    ],
  ])('a route that is dead behind %s is revived', async (_, declare) => {
    await request(declare(express(), stock)).get('/u/me').expect('show');
    const app = declare(adopt(express()), adopted());
    await request(app).get('/u/me').expect('secret');
    await request(app).head('/u/me').expect('content-length', '6');
    expect([warnings(), routerOf(app).check()]).toEqual([[], []]);

    const before = adopted({ order: 'registration' });
    const findings = routerOf(declare(before.app(), before)).check();
    expect(findings).toMatchObject([
      {
        kind: 'order-change',
        revived: true,
        message: expect.stringMatching(
          /start to run, so look at what the handler of \/u\/:id.* checks/,
        ),
      },
      { kind: 'unreachable' },
    ]);
    expect([findings[0].patterns[1], findings[0].keep]).toEqual(['/u/me', undefined]);
  });

  test.each([
    ['the same check on both', (app) => app.get('/u/:id', login, show).get('/u/me', login, secret)],
    ['a handler that takes next', (app) => app.get('/u/:id', deny).get('/u/me', secret)],
    [
      'an error handler',
      (app) => app.get('/u/:id', show, (error, req, res, next) => next(error)).get('/u/me', secret),
    ],
    ['a param callback', (app) => app.param('id', pass).get('/u/:id', show).get('/u/me', secret)],
    ['a wildcard', (app) => app.get(`/u/${star}`, show).get('/u/me', secret)],
    ['a RegExp', (app) => app.get(/^\/u\/[^/]+\/?$/i, show).get('/u/me', secret)],
    [
      'a later route with paths of its own',
      (app) => app.get('/u/:id', show).get(['/u/me', '/me'], secret),
    ],
    ['a later route for all methods', (app) => app.get('/u/:id', show).all('/u/me', secret)],
    [
      'a gate before the earlier route',
      (app, { router }) =>
        app
          .use(
            router()
              .use((req, res, next) => next(req.query.old && 'router'))
              .get('/u/:id', show),
          )
          .get('/u/me', secret),
    ],
  ])('a change with %s revives nothing', async (_, declare) => {
    const app = declare(adopt(express()), adopted());
    await request(app).get('/u/me').expect('secret');
    expect([warnings().length, keepsOf(app).length]).toEqual([1, 1]);
    const before = adopted({ order: 'registration' });
    expect(keepsOf(declare(before.app(), before))).toEqual(keepsOf(app));
  });

  test('every route that a later one overtakes is in the list', async () => {
    const declare = (options?) =>
      adopt(express(), options)
        .get('/u/:id', deny, show)
        .get('/:a/:b', login, secret)
        .get('/u/me', deny, show);
    const guards = keepsOf(declare());
    expect(guards).toEqual(['GET /u/:id', 'GET /:a/:b']);
    await request(declare({ guards })).get('/u/me').expect(401);
  });

  test('an entry holds its route under every mount, as guard() does', async () => {
    const inner = Router({ methodNotAllowed: true }).get('/:id', deny).get('/me', secret);
    const app = adopt(express(), { guards: ['get /a/:id'] })
      .use('/a', inner)
      .use('/b', inner);
    await request(app).get('/a/me').expect(401);
    await request(app).head('/a/me').expect(401);
    await request(app).get('/b/me').expect(401);
    await request(app).put('/b/7').expect(404);
    // An app without the list is not bound by it.
    await request(adopt(express()).use('/a', inner)).get('/a/me').expect('secret');
  });

  test.each([
    ['a wrapper', (app, api) => app.use((req, res, next) => api(req, res, next))],
    [
      'a late wrapper',
      (app, api) => app.use((req, res, next) => setImmediate(api, req, res, next)),
    ],
    ['a route', (app, api) => app.get('/f/:any', (req, res, next) => api(req, res, next))],
    ['a stock router', (app, api) => app.use(express.Router().use(api))],
    ['a stock app', (app, api) => app.use(express().use(api))],
  ])('an entry holds when the request comes through %s', async (_, addWay) => {
    const declare = ({ app, router }) => {
      const api = router().use('/f', router().get('/:name', deny).get('/key', secret));
      return addWay(app().use('/v1', api), api);
    };
    const guards = keepsOf(declare(adopted({ order: 'registration' })));
    expect(guards).toEqual(['GET /v1/f/:name']);
    const ranking = { acrossMounts: true };
    const kit = { app: adopted({ guards }).app, router: () => Router(ranking) };
    for (const app of [declare(stock), declare(kit)])
      for (const url of ['/f/key', '/v1/f/key']) await request(app).get(url).expect(401);
  });

  describe.each([
    ['its handler is middleware in another router', (app) => app.get('/account', deny, show)],
    ['another router repeats its pattern', (app) => app.get('/v1/f/:name', show)],
  ])('a route that looks like a guard only because %s', (_, addSign) => {
    const declare = ({ app, router }) => {
      const api = router().get('/f/:name', deny).get('/f/key', secret);
      return addSign(app().use('/v1', api)).use((req, res, next) => api(req, res, next));
    };

    test('is in the list, since that sign is not seen through a wrapper', async () => {
      const guards = keepsOf(declare(adopted({ order: 'registration' })));
      expect(guards).toEqual(['GET /v1/f/:name']);
      for (const app of [declare(stock), declare(adopted({ guards }))])
        for (const url of ['/f/key', '/v1/f/key']) await request(app).get(url).expect(401);
    });

    test('is not said to shadow the later route, or to be sure to lose', () => {
      const [change] = routerOf(declare(adopted({ order: 'registration' }))).check();
      expect(change.shadowed).toBeUndefined();
      expect(change.message).toContain('looks like a guard only because of another router');
    });
  });

  test('a route is listed if its handler is middleware only in a router that adopt leaves stock', async () => {
    const declare = ({ app, router }) =>
      app().get('/f/:name', deny).get('/f/key', secret).use('/account', router().use(deny));
    const guards = keepsOf(declare(adopted({ order: 'registration' })));
    for (const app of [declare(stock), declare({ ...stock, app: adopted({ guards }).app })])
      await request(app).get('/f/key').expect(401);
  });

  test('an entry for a later route does not change whether a route is revived', () => {
    const declare = (guards) =>
      adopt(express(), { guards })
        .use(
          '/a',
          Router()
            .get('/b', show)
            .get('/:x', (req, res, next) => next('route'), show),
        )
        .use('/a', Router().head('/b', show));
    const guards = keepsOf(declare([]));
    expect(guards).toEqual(['GET /a/:x']);
    expect(keepsOf(declare(guards))).toEqual([]);
  });

  test('a route whose own router shows that it is a guard needs no entry', () => {
    const app = adopted({ order: 'registration' }).app().get('/account', deny, show);
    expect(keepsOf(app.get('/f/:name', deny).get('/f/key', secret))).toEqual([]);
  });

  test.each(['delete', 'Delete'])('an entry holds when an override sets %s', async (method) => {
    const declare = (app) =>
      app
        .use((req, res, next) => ((req.method = method), next()))
        .delete('/f/:name', deny)
        .delete('/f/key', secret);
    for (const app of [express(), adopt(express(), { guards: ['DELETE /f/:name'] })])
      await request(declare(app)).post('/f/key').expect(401);
  });

  test.each([
    ['the later route', (app) => (app.get('/r/:name', deny), () => app.get('/r/pay', secret))],
    [
      "the later route's method",
      (app) => {
        const route = app.get('/r/:name', deny).route('/r/pay').post(secret);
        return () => route.get(secret);
      },
    ],
    [
      "the earlier route's method",
      (app) => {
        const route = app.route('/r/:name').post(deny);
        app.get('/r/pay', secret);
        return () => route.get(deny);
      },
    ],
    ['both routes', (app) => () => app.get('/r/:name', deny).get('/r/pay', secret)],
    [
      'the mount',
      (app) => {
        const early = Router().get('/:name', deny).get('/pay', secret);
        return () => app.use('/r', early);
      },
    ],
  ])('a change warns even with guards if %s came after the first request', async (_, declare) => {
    const app = adopt(express(), { guards: [] }).get('/u/:id', deny).get('/u/me', secret);
    const declareLate = declare(app);
    await request(app).get('/').expect(404);
    declareLate();
    for (const url of ['/u/me', '/r/pay', '/r/pay']) await request(app).get(url).expect('secret');
    expect(warnings()).toEqual([
      expect.stringMatching(/after the first request.*guards: GET \/r\/:name$/),
    ]);
  });

  test('a late method does not undo the review of the other methods of its route', async () => {
    const app = adopt(express(), { guards: [] }).get('/u/:id', deny);
    const route = app.route('/u/me').get(secret);
    await request(app).get('/').expect(404);
    route.post(secret);
    await request(app).get('/u/me').expect('secret');
    expect(warnings()).toEqual([]);
  });

  test('an entry holds a route that is declared after the first request, as its warning says', async () => {
    const app = adopt(express(), { guards: ['GET /r/:name'] }).use(pass);
    await request(app).get('/r/pay').expect(404);
    app.get('/r/:name', deny).get('/r/pay', secret);
    await request(app).get('/r/pay').expect(401);
    expect([warnings(), warnings('POLARIS_UNKNOWN_GUARD')]).toEqual([
      [],
      [expect.stringMatching(/so far\. If its route is declared later, the entry will hold it/)],
    ]);
  });

  test('guards is an option of Router too, which find, routes and explain follow', async () => {
    const router = Router({ guards: ['GET /:id'] })
      .get('/:id', deny)
      .get('/me', secret);
    await serve(express, router, '/u').get('/u/me').expect(401);
    expect(router.routes().map(({ pattern }) => pattern)).toEqual(['/:id', '/me']);
    expect(router.explain('GET', '/me')[0].rule).toBe('guard-first');
    expect([router.find('GET', '/me').path, router.check()]).toEqual(['/me', []]);
  });

  test('an entry that names no route draws one warning, and a finding', async () => {
    const guards = ['GET /u/:name', 'POST /u/:id', 'GET /u/:id'];
    const app = adopt(express(), { guards }).use('/u', Router().get('/:id', show));
    for (let i = 0; i < 2; i++) await request(app).get('/other').expect(404);
    expect(warnings('POLARIS_UNKNOWN_GUARD')).toEqual(
      guards.slice(0, 2).map((entry) => expect.stringContaining(entry)),
    );
    expect(routerOf(app).check()).toMatchObject(
      guards.slice(0, 2).map((entry) => ({ kind: 'unknown-guard', patterns: [entry] })),
    );
  });

  test('hundreds of changes draw a few warnings and a count', async () => {
    const app = adopt(express());
    for (let i = 0; i < 200; i++) app.get(`/r${i}/:id`, deny).get(`/r${i}/me`, secret);
    for (let i = 0; i < 200; i++) await dispatch(app, 'GET', `/r${i}/me`);
    expect(warnings().map((message) => message.split(' ')[0])).toEqual([
      ...Array(8).fill('GET'),
      '9',
      '32',
      '128',
    ]);
    expect(keepsOf(app)).toHaveLength(200);
  });

  test('check says where it cannot be sure', () => {
    const app = adopt(express())
      .get(/^\/(\w+)\/\1x$/, deny, show)
      .get('/ab/:id', secret);
    expect(routerOf(app).check()).toContainEqual(expect.objectContaining({ kind: 'incomplete' }));
  });

  test("a handler's source is read once, and not for a request that changes nothing", async () => {
    const [first, second] = [answering('a'), answering('b')];
    const app = adopt(express()).get('/u/:id', first).get('/u/me', second).use(deny);
    const spy = jest.spyOn(Function.prototype, 'toString');
    const reads = () =>
      [first, second].map((each) => spy.mock.contexts.filter((read) => read === each).length);
    await request(app).get('/u/7').expect('a');
    const unchanged = reads();
    for (let i = 0; i < 3; i++) await request(app).get('/u/me').expect('b');
    routerOf(app).check();
    const changed = reads();
    spy.mockRestore();
    expect([unchanged, changed]).toEqual([
      [0, 0],
      [1, 1],
    ]);
  });

  test.each([
    [true, (req, res, _next = pass) => res.sendStatus(401)],
    [true, (req, res, ..._rest) => res.sendStatus(401)],
    [false, ({ params, query }, res) => res.status(401).json([params, query])],
    [false, (req, res /* , next */) => res.sendStatus(401)],
  ])('inference and check agree that it is %s that %s takes next', async (takesNext, handler) => {
    const declare = (options?) =>
      adopt(express(), options).get(`/a/${star}`, handler).get('/a/b', secret);
    await request(declare())
      .get('/a/b')
      .expect(takesNext ? 401 : 200);
    const kinds = routerOf(declare({ order: 'registration' }))
      .check()
      .map(({ kind }) => kind);
    expect(kinds.includes('unreachable')).toBe(!takesNext);
  });
});

test.each([
  (req, ...rest) => rest[1](),
  ({ next }, _res) => next(),
  (req, _res) => req['next'](),
  (req, _res) => {
    const { next } = req;
    next();
  },
  // As Babel compiles an async function.
  function handler(_x, _x2) {
    return pass.apply(this, arguments); // eslint-disable-line prefer-rest-params
  },
])('%s can pass a request on', (handler) => {
  const router = Router({ order: 'registration' }).get('/:id', handler).get('/me', secret);
  expect(router.check()).toMatchObject([{ kind: 'order-change', keep: 'GET /:id' }]);
});

test('two routers behind gates do not tie', () => {
  const gate = (version) => (req, res, next) =>
    req.get('version') === version ? next() : next('router');
  const declare = (first) =>
    Router({ acrossMounts: true })
      .use(Router().use(first).get('/u', show))
      .use(Router().use(gate('2')).get('/u', show));
  expect(declare(gate('1')).check()).toEqual([]);
  expect(declare(pass).check()).toMatchObject([{ kind: 'tie' }]);
});

test('check finds the names for which url throws', () => {
  const inner = Router().get('/:id', named('item'), show).put('/:id', named('item'), show);
  const router = Router().use('/a', inner).use('/b', inner);
  expect(router.check()).toEqual([]);
  router.get('/c', named('item'), show);
  expect(router.check()).toMatchObject([{ kind: 'duplicate-name', patterns: ['/a/:id', '/c'] }]);
  expect(() => router.url('item')).toThrow('ambiguous');
});

test.each([
  [1, (router) => router.get('/:x', guard(deny), show).post('/y', show)],
  [1, (router) => router.route('/:x').all(guard(deny)).get(show).put(show)],
  [0, (router) => router.get('/:x', login, guard(deny), (error, req, res, next) => next(error))],
  [0, (router) => router.all('/:x', guard(deny), show).use(guard(deny), show)],
])('guard() that is not last draws %i warning in %s', (count, declare) => {
  for (const order of ['specificity', 'registration']) declare(Router({ order }));
  expect(warnings('POLARIS_MISPLACED_GUARD')).toEqual(
    Array(2 * count).fill(expect.stringContaining('GET /:x is no guard')),
  );
});

test.each(['GET /a', [7], ['/a'], ['FETCH /a'], [null]].map((each) => [each]))(
  'guards: %j is refused',
  (guards) => {
    expect(() => Router({ guards })).toThrow(/^option guards .*'GET \/users\/:id'/);
  },
);
