import openapi from '@wesleytodd/openapi';
import express4Oldest from 'express4-oldest';
import express5Oldest from 'express5-oldest';
import { Router, adopt, routePattern, routerOf } from 'polaris-router';
import request from 'supertest';
import { answering, deny, echoParams, express4, pass, versions } from '../support/express';
import { captureWarnings } from '../support/warnings';

const warnings = captureWarnings();
const ok = answering('ok');

describe.each([...versions, ['Express 4.17.0', express4Oldest], ['Express 5.0.0', express5Oldest]])(
  'adopt on %s',
  (name, express) => {
    const is4 = name.startsWith('Express 4');

    test('ranks the routes of the app and of its routers together', async () => {
      const app = express();
      expect(adopt(app)).toBe(app);
      app.get('/users/:id', answering('id')).use('/users', Router().get('/me', answering('me')));
      app
        .route('/users/you')
        .get((req, res) => res.json([req.query, req.app === app, req._parsedUrl.pathname]));
      await request(app).get('/users/me').expect('me').expect('x-powered-by', 'Express');
      await request(app)
        .get('/users/you?a=1')
        .expect([{ a: '1' }, true, '/users/you']);
      await request(app).get('/users/7').expect('id');
      expect(routerOf(app)).toBe(is4 ? app._router : app.router);
      expect(routerOf(app).find('GET', '/users/me')).toEqual({
        path: '/me',
        pattern: '/users/me',
        params: {},
      });
      expect(warnings('POLARIS_NOT_INSTRUMENTED')).toEqual([]);
    });

    test('app.all, app.param and what looks like a guard all hold', async () => {
      const app = adopt(express()).all('/admin/:page', deny).get('/admin/users', ok);
      app
        .get(/^\/account/, deny)
        .get('/account/billing', ok)
        .param(['org'], deny)
        .get('/o/:org', ok);
      for (const url of ['/admin/users', '/account/billing', '/o/1'])
        await request(app).get(url).expect(401);
      expect(warnings()).toEqual([]);
    });

    test("has the syntax of the app's Express, unless told otherwise", async () => {
      const [pattern, params] = is4 ? ['/:a*', { a: 'x', 0: '/y' }] : ['/*a', { a: ['x', 'y'] }];
      await request(adopt(express()).get(pattern, echoParams)).get('/x/y').expect(params);
      await request(adopt(express(), { syntax: 'polaris' }).get('/:n(\\d+)/:a*', echoParams))
        .get('/1/x/y')
        .expect({ n: '1', a: 'x/y' });
    });

    test('reads the routing settings at the first route', async () => {
      const app = adopt(express())
        .enable('strict routing')
        .get('/a', ok)
        .enable('case sensitive routing')
        .get('/b', ok);
      await request(app).get('/a/').expect(404);
      await request(app).get('/B').expect(200);
    });

    test('catches rejections', async () => {
      const fail = async () => Promise.reject(new Error('no'));
      const app = adopt(express())
        .use('/a', fail)
        .get('/b', pass, fail)
        .use((error, req, res, _next) => res.send(error.message));
      await request(app).get('/a').expect('no');
      await request(app).get('/b').expect('no');
    });

    test("keeps that Express's OPTIONS answers and argument errors", async () => {
      const outcomes = await Promise.all(
        [express(), adopt(express())].map(async (app) => {
          const errors = [
            ['get', '/x', 7],
            ['all', '/x', null],
            ['use', '/x', {}],
            ['use'],
            ['param', 'x'],
            ['post', '/x'],
          ].map(([method, ...args]) => {
            try {
              return typeof app[method](...args);
            } catch (error) {
              return String(error);
            }
          });
          const { text, headers } = await request(app.put('/a', ok).get('/a', ok)).options('/a');
          return [errors, text, headers.allow, headers['content-type']];
        }),
      );
      expect(outcomes[1]).toEqual(outcomes[0]);
    });

    test('a sub-app stays one guard, and is seen into once it is adopted', async () => {
      const sub = adopt(express()).get('/:id', (req, res) => res.send(routePattern(req)));
      const app = adopt(express())
        .use('/sub', sub)
        .use('/stock', express().get('/', ok))
        .get('/sub/me', ok);
      await request(app).get('/sub/me').expect('/sub/:id');
      expect(
        routerOf(app)
          .routes()
          .map(({ pattern }) => pattern),
      ).toEqual(['/sub/:id', '/sub/me']);
      expect(routerOf(app).find('GET', '/sub/me').pattern).toBe('/sub/:id');
      expect(routerOf(app).check()).toMatchObject([
        { kind: 'unreachable', patterns: ['/sub/me', '/sub/:id'] },
      ]);
    });

    test('touches no other app and no prototype', async () => {
      const shared = () =>
        [express.application, express.Router, express.Router.prototype].map(
          Object.getOwnPropertyDescriptors,
        );
      const before = shared();
      adopt(express()).all('/', ok);
      expect(shared()).toEqual(before);
      await request(express().get('/:id', answering('id')).get('/me', ok))
        .get('/me')
        .expect('id');
    });

    test('says what is wrong with a call', () => {
      for (const app of [express().use(pass), express().get('/', ok), express().param('id', pass)])
        expect(() => adopt(app)).toThrow('Call adopt before the first');
      const broken = Object.defineProperty(
        Object.assign(express(), { lazyrouter: undefined }),
        is4 ? 'other' : 'router',
        { value: {} },
      );
      for (const other of [undefined, express, express.Router(), Router(), broken])
        expect(() => adopt(other)).toThrow('adopt takes an app of Express 4 or 5');
      expect(() => adopt(adopt(express()))).toThrow('adopted already');
      expect(() => adopt(express(), { order: 'first' })).toThrow('option order');
      expect(() => routerOf(express())).toThrow('routerOf takes an app that adopt');
    });
  },
);

describe.each(versions)('edits of router.stack on %s', (_, express) => {
  const noting = (name) => (req, res, next) => ((req.log ??= []).push(name), next());
  const isNamed = (name) => (layer) => layer.route?.path[1] === name;
  const stackOf = (app) => (express === express4 ? app._router : app.router);

  test.each([
    ['splice', (router) => router.stack.splice(router.stack.findIndex(isNamed('/b')), 1)],
    ['pop', (router) => router.stack.pop()],
    ['unshift', (router) => router.stack.unshift(router.stack.pop())],
    [
      'sort',
      (router) => router.stack.sort((a, b) => Number(isNamed('/a')(a)) - Number(isNamed('/a')(b))),
    ],
    ['length', (router) => (router.stack.length -= 2)],
    ['an assigned copy', (router) => (router.stack = router.stack.filter((layer) => !layer.route))],
    [
      'an edit of that copy',
      (router) => ((router.stack = router.kept ??= [...router.stack]), router.kept.pop()),
    ],
    [
      "another router's stack",
      (router, create) => (router.stack = create().get('/x', noting('other')).stack),
    ],
    [
      "one of Express's layers",
      (router) =>
        router.stack.unshift(
          ...express
            .Router()
            .use('/:p', (req, res, next) => noting(req.params.p)(req, res, next))
            .get('/x', noting('stock')).stack,
        ),
    ],
    [
      'a saved stack put back',
      (router) => (router.stack = router.saved ?? ((router.saved = router.stack), [])),
    ],
    [
      'an edit and then a route',
      (router) => (router.stack.shift(), router.get('/x', noting('new'))),
    ],
  ])('%s works as in Express', async (_, edit) => {
    const logs = [];
    for (const [app, create] of [
      [express(), express.Router],
      [adopt(express(), { order: 'registration' }), Router],
    ]) {
      app
        .get(['/x', '/a'], noting('a'))
        .use(noting('use'))
        .get(['/x', '/b'], noting('b'))
        .all(['/x', '/c'], noting('c'));
      const client = request((req, res) => app(req, res, () => res.end(String(req.log))));
      const log = [(await client.get('/x')).text];
      for (let i = 0; i < 2; i++) {
        edit(stackOf(app), create);
        log.push((await client.get('/x')).text);
      }
      logs.push(log);
    }
    expect(logs[1]).toEqual(logs[0]);
    expect(logs[1][1]).not.toBe(logs[1][0]);
  });

  test('length = 0 in a mounted router takes effect from the next request', async () => {
    const inner = Router()
      .get('/a', (req, res, next) => ((inner.stack.length = 0), next()))
      .get('/:any', ok);
    const app = adopt(express()).use(inner);
    await request(app).get('/a').expect('ok');
    await request(app).get('/a').expect(404);
    expect(routerOf(app).routes()).toEqual([]);
  });

  test('what is no layer fails the request, and is not passed over', async () => {
    const app = adopt(express()).set('env', 'test').get('/a', ok);
    routerOf(app).stack.unshift({ handle: deny });
    await request(app)
      .get('/a')
      .expect(500, /router.stack\[0\] is not a layer/);
  });
});

test('@wesleytodd/openapi writes the same paths for an adopted Express 4 app', async () => {
  const [theirs, ours] = await Promise.all(
    [express4(), adopt(express4())].map(async (app) => {
      const document = openapi({ info: { title: 'test', version: '1' } });
      const described = () => document.path({ responses: { 200: { description: 'ok' } } });
      app
        .use(document)
        .get('/users/:id/:tab?', described(), ok)
        .post(['/a/:x', '/b'], described(), ok);
      app.use('/api', express4.Router().get('/:item', described(), ok));
      return (await request(app).get('/openapi.json')).body.paths;
    }),
  );
  expect(Object.keys(theirs)).toEqual(['/users/{id}/{tab}', '/a/{x}', '/b', '/api/{item}']);
  expect(ours).toEqual(theirs);
});
