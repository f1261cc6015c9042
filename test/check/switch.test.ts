// Changes of order in an adopted app: which are in doubt, how they are told of, and `guards`.
import { Router, adopt, guard, named, routerOf } from 'polaris-router';
import request from 'supertest';
import { answering, deny, dispatch, pass, serve, versions } from '../support/express';
import { captureWarnings } from '../support/warnings';

const warnings = captureWarnings();
const secret = answering('secret');
const show = (req, res) => res.send('show');
const rewrite = (to) => (req, res, next) => ((req.url = to), next());
const denyDocsX = (req, res, next) => (req.url === '/docs/x' ? res.sendStatus(401) : next());
const login = (req, res, next) => next();
const keepsOf = (app) =>
  routerOf(app)
    .check()
    .flatMap(({ keep }) => keep ?? []);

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
      ({ app }) => app().get('/:lang/login', show).use(deny).use('/en', pass),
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
    [
      'GET /a/me',
      'GET /:a/:b',
      ['deny'],
      ({ app, sub }) =>
        app().get('/:a/:b', deny, show).use(sub().get('/a/me', secret)).get('/a/me', deny, show),
    ],
    // The middleware is only taken along at its plainest path.
    [
      'GET /api/y',
      `GET /${star}`,
      [],
      ({ app, router }) =>
        app()
          .get(`/${star}`, show)
          .use('/api', router().use(deny).get(['/', '/x'], secret)),
    ],
  ])('%s past %s', (line, keep, skips, declare) => {
    const [method, url] = line.split(' ');
    const answer = async (app) => {
      const { status, text } = await request(app)[method.toLowerCase()](url);
      return [status, text];
    };

    test('is warned of once, and found', async () => {
      const app = declare(adopted());
      expect(routerOf(app).check()).toContainEqual(
        expect.objectContaining({ kind: 'overtaken', keep, skips }),
      );
      expect(await answer(app)).not.toEqual(await answer(declare(stock)));
      await answer(app);
      expect(warnings()).toEqual([expect.stringContaining(`guards: ${keep}`)]);
      expect(warnings()[0]).toMatch(new RegExp(`^${method} .* is overtaken by .*/`));
    });

    test('is found before the switch, and undone by its keep', async () => {
      const findings = routerOf(declare(adopted({ order: 'registration' }))).check();
      expect(findings).toContainEqual(
        expect.objectContaining({ kind: 'order-change', keep, skips }),
      );
      const app = declare(adopted({ guards: [keep] }));
      expect(await answer(app)).toEqual(await answer(declare(stock)));
      expect([keepsOf(app), warnings(), warnings('POLARIS_UNKNOWN_GUARD')]).toEqual([[], [], []]);
    });

    test('happens with no warning once the app is reviewed, and is still found', async () => {
      const app = declare(adopted({ guards: [] }));
      expect(await answer(app)).toEqual(await answer(declare(adopted({ guards: [] }))));
      expect([keepsOf(app), warnings()]).toEqual([[keep], []]);
    });
  });

  test.each([
    ['no check', (app) => app.get('/u/:id', show).get('/u/me', secret)],
    ['the same check', (app) => app.get('/u/:id', login, show).get('/u/me', pass, login, secret)],
    [
      'guards taken along',
      (app) =>
        app.get('/u/:id', login, show).use(pass).all('/u/me', pass).get('/u/me', login, secret),
    ],
    [
      'a callback that has no value',
      (app) =>
        app
          .param('x', deny)
          .get(is4 ? '/u/:id/:x?' : '/u/:id{/:x}', show)
          .get('/u/me', secret),
    ],
  ])('a change with %s is harmless', async (_, declare) => {
    const app = declare(adopt(express()));
    await request(app).get('/u/me').expect('secret');
    expect([warnings(), routerOf(app).check()]).toEqual([[], []]);
    expect(keepsOf(declare(adopt(express(), { order: 'registration' })))).toEqual([]);
  });

  test('a kept route that would be taken past a check brings that route into the list', async () => {
    const declare = (options?) =>
      adopt(express(), options)
        .get('/u/:id', deny, show)
        .get('/:a/:b', login, secret)
        .get('/u/me', deny, show);
    const guards = keepsOf(declare());
    expect(guards).toEqual(['GET /:a/:b', 'GET /u/:id']);
    await request(declare({ guards })).get('/u/me').expect(401);
  });

  test('an entry holds under its own mount alone, and as guard() does', async () => {
    const inner = Router({ methodNotAllowed: true }).get('/:id', deny).get('/me', secret);
    const app = adopt(express(), { guards: ['get /a/:id'] })
      .use('/a', inner)
      .use('/b', inner);
    await request(app).get('/a/me').expect(401);
    await request(app).head('/a/me').expect(401);
    await request(app).get('/b/me').expect('secret');
    await request(app).put('/a/7').expect(404);
    await request(app).put('/b/7').expect(405);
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
    const [check, first, second] = [(req, res, next) => next(), answering('a'), answering('b')];
    const app = adopt(express()).get('/u/:id', check, first).get('/u/me', check, second).use(deny);
    const spy = jest.spyOn(Function.prototype, 'toString');
    const reads = () =>
      [check, first, second].map(
        (each) => spy.mock.contexts.filter((read) => read === each).length,
      );
    await request(app).get('/u/7').expect('a');
    const unchanged = reads();
    for (let i = 0; i < 3; i++) await request(app).get('/u/me').expect('b');
    routerOf(app).check();
    const changed = reads();
    spy.mockRestore();
    expect([unchanged, changed]).toEqual([
      [0, 0, 0],
      [1, 1, 1],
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
