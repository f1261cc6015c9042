import { Router } from 'polaris-router';
import { answering, deny, echoParams, pass, passing, serve, versions } from '../support/express';
import { captureWarnings } from '../support/warnings';

const warnings = captureWarnings();
const ok = answering('ok');
const across = (options?) => Router({ acrossMounts: true, ...options });
const byId = () => Router().get('/:id', answering('id'));
const me = () => Router().get('/me', answering('me'));
const showLog = (req, res) => res.json(req.log);

describe.each(versions)('on %s', (_, express) => {
  describe.each([
    ['two routers', (router) => router.use('/users', byId()).use('/users', me())],
    [
      'a router and a route',
      (router) => router.use('/users', byId()).get('/users/me', answering('me')),
    ],
    [
      'a route and a router',
      (router) => router.get('/users/:id', answering('id')).use('/users', me()),
    ],
  ])('%s', (_, declare) => {
    test('are ranked together with acrossMounts', async () => {
      const router = declare(across());
      await serve(express, router).get('/users/me').expect('me');
      await serve(express, router).get('/users/7').expect('id');
      expect(router.routes().map(({ pattern }) => pattern)).toEqual(['/users/me', '/users/:id']);
      expect(router.check()).toEqual([]);
    });

    test('are not without it, and inspection says so', async () => {
      const router = declare(Router());
      await serve(express, router).get('/users/me').expect('id');
      expect(router.routes().map(({ pattern }) => pattern)).toEqual(['/users/:id', '/users/me']);
      expect(router.check()).toMatchObject([
        {
          kind: 'unreachable',
          patterns: ['/users/me', '/users/:id'],
          message: expect.stringContaining('acrossMounts'),
        },
      ]);
    });
  });

  test.each([
    ['a stock router', () => express.Router().get('/:id', answering('id'))],
    ['a sub-app', () => express().get('/:id', answering('id'))],
    ['a wrapped router', () => (req, res, next) => byId()(req, res, next)],
    [
      'one in registration order',
      () => Router({ order: 'registration' }).get('/:id', answering('id')),
    ],
  ])('%s stays one guard', (_, make) =>
    serve(express, across().use('/users', make()).use('/users', me()))
      .get('/users/me')
      .expect('id'),
  );

  test("an earlier router's guards and a mount's param callbacks go first", async () => {
    await serve(express, across().use('/users', Router().use(deny)).use('/users', me()))
      .get('/users/me')
      .expect(401);
    await serve(express, across().param('org', deny).use('/:org', byId()).get('/a/b', ok))
      .get('/a/b')
      .expect(401);
    const skip = (req, res, next) => next('route');
    await serve(express, across().param('org', skip).get('/:a/:b', ok).use('/:org', me()))
      .get('/a/me')
      .expect('ok');
  });

  test('a guard is inferred from its twin, or its use, in another router', async () => {
    for (const other of [Router().get('/:name', ok), Router().use('/elsewhere', deny)]) {
      const declare = (router) =>
        router.use('/users', Router().get('/:id', deny)).use('/users', other).use('/users', me());
      await serve(express, declare(across({ inferGuards: true })))
        .get('/users/me')
        .expect(401);
      expect(warnings()).toEqual([]);
      await serve(express, declare(across())).get('/users/me').expect('me');
      expect(warnings()).toEqual([expect.stringContaining('GET /users/:id looks like a guard')]);
      warnings.clear();
    }
  });

  test.each([
    ['declared', (router, check) => router.use(check)],
    [
      'put into its stack',
      (router, check) => (router.stack.push(...express.Router().use(check).stack), router),
    ],
  ])(
    'a guard is inferred from middleware %s in a router that no request has entered',
    async (_, fill) => {
      const check = (req, res, _next) => res.sendStatus(401);
      const router = across({ inferGuards: true })
        .use('/staff', fill(Router(), check))
        .use('/me', Router().get('/:tab', check).get('/card', ok));
      await serve(express, router).get('/me/card').expect(401);
    },
  );

  test.each(['/', '/:x'])('routers may be mounted on one another at %s', async (path) => {
    const routers = Array.from({ length: 12 }, () => across().get('/*', ok).use(ok));
    for (const router of routers)
      router.use(
        path,
        routers.filter((other) => other !== router),
      );
    await serve(express, routers[0]).get('/a'.repeat(20)).expect('ok');
    expect(routers[0].find('GET', '/a'.repeat(20))).not.toBeNull();
  });

  test('a router that is left and entered again runs its param callbacks once, and shows twice in explain', async () => {
    const first = Router()
      .param('id', passing('param'))
      .all('/:id', passing('all'))
      .get('/:id', showLog);
    const router = across().use('/u', first).get('/u/me', passing('me'));
    await serve(express, router).get('/u/me').expect(['param', 'all', 'me']);
    expect(router.explain('GET', '/u/me').map(({ kind, depth }) => kind + depth)).toEqual([
      'mount0',
      'all1',
      'route0',
      'mount0',
      'route1',
    ]);
  });

  test('each router keeps its own syntax, strictness and letter case', async () => {
    const router = across({ caseSensitive: true })
      .use('/a', Router({ syntax: 'express4' }).get('/:x*', echoParams))
      .use('/a', Router({ strict: true }).get('/b', ok));
    await serve(express, router).get('/a/B').expect('ok');
    await serve(express, router).get('/a/b/').expect({ x: 'b', 0: '' });
    await serve(express, router).get('/A/b').expect(404);
  });

  test("a late error from outer middleware goes to that router's handlers", async () => {
    const timeout = (req, res, next) => (setImmediate(next, new Error('slow')), next());
    const inner = Router()
      .get('/a', (_req, _res) => {})
      .use((error, req, res, _next) => res.send('inner'));
    await serve(express, across().use(timeout).use('/x', inner)).get('/x/a').expect(500, 'slow');
  });

  test('OPTIONS and 405 list the whole tree, ahead of a 404 handler after the mounts', async () => {
    const router = across()
      .use('/u', Router({ methodNotAllowed: true }).get('/:id', ok))
      .use('/u', Router().put('/me', ok))
      .use((req, res) => res.sendStatus(404));
    await serve(express, router).options('/u/me').expect(200).expect('allow', 'GET, HEAD, PUT');
    await serve(express, router).post('/u/me').expect(405).expect('allow', 'GET, HEAD, PUT');
    await serve(express, router).put('/u/me').expect('ok');
    await serve(express, router).post('/other').expect(404);
  });

  test.each([true, 'error'])(
    'a mounted router with methodNotAllowed: %s keeps its errors',
    async (methodNotAllowed) => {
      const refuse = (req, res, next) => next(Object.assign(new Error('no'), { status: 401 }));
      const inner = Router({ methodNotAllowed })
        .use('/a', refuse)
        .get('/b', refuse)
        .get('/:id', ok);
      const client = serve(
        express,
        across()
          .use('/u', inner)
          .all('/u/me', ok)
          .use((req, res) => res.sendStatus(404)),
      );
      await client.get('/u/a').expect(401);
      await client.get('/u/b').expect(401);
      await client.options('/u/a').expect(401);
      await client.get('/u/%z').expect(400);
      await client.post('/u/7').expect(405);
      await client.post('/u/me').expect('ok');
    },
  );

  test('a fallback does not take OPTIONS from a mounted router', () => {
    const router = across()
      .use('/u', Router().put('/:id', ok))
      .get('/*', ok)
      .use((req, res) => res.sendStatus(404));
    return serve(express, router).options('/u/1').expect(200).expect('allow', 'GET, HEAD, PUT');
  });

  test("a mount's wildcard counts for a route that looks like a guard", async () => {
    const declare = (router) =>
      router.use('/account/*', Router().get('/', deny)).get('/account/billing', ok);
    await serve(express, declare(across({ inferGuards: true })))
      .get('/account/billing')
      .expect(401);
    await serve(express, declare(across())).get('/account/billing').expect(200);
    expect(warnings()).toHaveLength(1);
  });

  test('a router that is entered again has the params and baseUrl that it left with', async () => {
    const load = (req, res, next, value) => ((req.params.loaded = value), next());
    const proxied = (req, res, next) => ((req.baseUrl = `/proxy${req.baseUrl}`), next());
    const inner = Router({ mergeParams: true })
      .use(proxied)
      .get('/:id', (req, res) => res.json([req.baseUrl, req.params]));
    await serve(express, across().param('t', load).use('/:t', inner).use('/a/me', pass))
      .get('/a/me')
      .expect(['/proxy/a', { t: 'a', loaded: 'a', id: 'me' }]);
  });

  test('a router may be mounted twice and on itself, and gain or lose routes', async () => {
    const inner = byId();
    const router = across().use('/a', inner).use('/b', inner);
    router.use('/v', router).use('/:w(v)', router);
    inner.get('/me', (req, res) => res.send(req.baseUrl));
    await serve(express, router).get('/b/me').expect('/b');
    await serve(express, router)
      .get(`${'/v'.repeat(200)}/a/me`)
      .expect(`${'/v'.repeat(200)}/a`);
    inner.remove('GET', '/me');
    await serve(express, router).get('/v/a/me').expect('id');
  });

  test('a route added in flight below is found', async () => {
    const inner = Router();
    const router = across()
      .use((req, res, next) => (inner.get('/lazy', ok), next()))
      .get('/*', answering('page'))
      .use('/a', inner);
    await serve(express, router).get('/a/lazy').expect('ok');
  });

  test.each([false, true])(
    'matchedOnly skips a router that has no route for the path, with acrossMounts %s',
    async (acrossMounts) => {
      const guarded = Router({ matchedOnly: true })
        .use(deny)
        .post('/own', ok)
        .use('/deep', Router().get('/:id', ok));
      const router = Router({ acrossMounts })
        .use(guarded)
        .use(Router().use(pass).get('/other', ok).get('/own', ok));
      await serve(express, router).get('/other').expect('ok');
      for (const url of ['/own', '/deep/1']) await serve(express, router).get(url).expect(401);
      await serve(express, router).get('/deep').expect(404);
      expect(router.explain('GET', '/other').flatMap(({ handlers }) => handlers)).not.toContain(
        'deny',
      );
    },
  );
});

describe('check between layers', () => {
  const kinds = (router) => router.check().map(({ kind, patterns }) => [kind, ...patterns]);

  test.each(['specificity', 'registration'])(
    'a route behind one that can pass is live, in %s order',
    (order) => {
      expect(kinds(Router({ order }).get('/a', pass).get('/a', ok))).toEqual([]);
      expect(
        kinds(
          Router({ order })
            .get('/a', (req, res, next) => next('route'), ok)
            .get('/a', ok),
        ),
      ).toEqual([]);
      expect(kinds(Router({ order, inferGuards: true }).get('/a/*', pass).get('/a/*', ok))).toEqual(
        [],
      );
    },
  );

  const registered = () => Router({ order: 'registration' });
  const dead = (router) => kinds(router).filter(([kind]) => kind === 'unreachable');
  const skip = (req, res, next) => next('route');
  const wrap = (handler) => (req, res, next) => handler(req, res, next);

  test.each([
    ['has other methods left', () => registered().get('/a', ok).all('/a', ok)],
    [
      'follows a router that is left',
      () =>
        Router()
          .use(
            '/a',
            Router()
              .use((req, res, next) => next('router'))
              .get('/', ok),
          )
          .get('/a', ok),
    ],
    [
      'follows a param callback that skips',
      () => registered().param('id', skip).get('/:id', ok).get('/me', ok),
    ],
    ['follows a wrapped skip', () => registered().get('/:id', wrap(skip), ok).get('/me', ok)],
    [
      'follows a third parameter with a default',
      () =>
        registered()
          .get('/:id', (req, res, next = ok) => next())
          .get('/me', ok),
    ],
  ])('a route that %s is live', (_, make) => {
    expect(dead(make())).toEqual([]);
  });

  test.each([
    ['/:id', [pass, ok]],
    ['/:id?', [ok]],
    ['/:a.:b?', [ok]],
  ])('a route behind %s is dead', (path, handlers) => {
    expect(dead(registered().get(path, handlers).get('/me', ok))).toEqual([
      ['unreachable', '/me', path],
    ]);
  });

  test('a route behind middleware that cannot pass is dead', () => {
    expect(kinds(Router().use('/api', ok).get('/api/:id(\\d+)', ok).get('/apiary', ok))).toEqual([
      ['unreachable', '/api/:id(\\d+)', '/api'],
    ]);
  });

  test('a route that a guard further on would bring ahead is not called dead', () => {
    const router = Router().get('/:a', ok).use(Router().get('/:b', ok)).get('/me', ok);
    expect(kinds(router).filter(([, pattern]) => pattern === '/:b')).toEqual([]);
  });

  test('a route that may pass hides a more specific one in another router', () => {
    const router = Router().use('/u', Router().get('/:id', pass)).use('/u', me());
    expect(kinds(router)).toEqual([['hidden', '/u/:id', '/u/me']]);
  });

  test('takes no stack trace', () => {
    const capture = jest.spyOn(Error, 'captureStackTrace');
    const [finding] = Router().get('/a', ok).get('/a', ok).check();
    expect([finding.kind, finding.sites, capture.mock.calls]).toEqual(['tie', undefined, []]);
    capture.mockRestore();
  });
});
