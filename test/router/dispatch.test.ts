import { createServer } from 'node:http';
import { Router } from 'polaris-router';
import request from 'supertest';
import { answering, dispatch, echoParams, passing, serve, versions } from '../support/express';

const showLog = (req, res) => res.json(req.log);
const failing = (message) => (req, res, next) => next(new Error(message));

describe.each(versions)('on %s', (_, express) => {
  test('is not taken for a sub-application', async () => {
    const router = new Router().get('/', (req, res) => res.json(req.app.get('name')));
    expect(router).toBeInstanceOf(Router);
    await request(express().set('name', 'outer').use(router)).get('/').expect(200, '"outer"');
  });

  test('caseSensitive and strict', async () => {
    const client = serve(
      express,
      Router({ caseSensitive: true, strict: true })
        .get('/A', answering('A'))
        .get('/A/', answering('A/')),
    );
    await client.get('/A').expect('A');
    await client.get('/A/').expect('A/');
    await client.get('/a').expect(404);
  });

  test('mergeParams merges by name and counts on by number', async () => {
    const inner = Router({ mergeParams: true }).get('/:id/*', echoParams);
    const client = serve(express, Router().use('/:org/(v\\d)', inner));
    await client.get('/acme/v1/7/a/b').expect({ org: 'acme', 0: 'v1', id: '7', 1: 'a/b' });
  });

  test("order: 'registration' runs the first declared", async () => {
    const router = Router({ order: 'registration' })
      .get('/:id', answering('id'))
      .get('/me', answering('me'));
    await serve(express, router).get('/me').expect('id');
    expect(router.find('GET', '/me').path).toBe('/:id');
  });

  test('each member of an array ranks on its own, and the route runs once', async () => {
    const router = Router()
      .get('/:name/b', passing('param'))
      .get(['/*', '/a/b', /b$/], passing('array'))
      .use(showLog);
    await serve(express, router).get('/a/b').expect(['array', 'param']);
    await serve(express, router).get('/c/b').expect(['param', 'array']);
  });

  test("next('route') goes to the next most specific, next('router') to the parent", async () => {
    const router = Router()
      .get('/:page', answering('page'))
      .get('/skip', (req, res, next) => next('route'), answering('never'))
      .get('/out', (req, res, next) => next('router'));
    const client = serve(express, express().use(router, answering('parent')));
    await client.get('/skip').expect('page');
    await client.get('/out').expect('parent');
  });

  test('an error goes to the handlers declared after its layer, in order', async () => {
    const noting = (name) => (error, req, res, next) => passing(name)(req, res, () => next(error));
    const router = Router()
      .use(noting('before'))
      .get('/a/b', failing('boom'))
      .use(noting('root'))
      .use('/a/b', noting('specific'))
      .use((error, req, res, _next) => res.json([...req.log, error.message]));
    await serve(express, router).get('/a/b').expect(['root', 'specific', 'boom']);
  });

  test('an error handler pulls no guard forward', async () => {
    const router = Router()
      .get('/*', answering('page'))
      .use(answering('404'))
      .use('/a', (error, req, res, next) => next(error));
    await serve(express, router).get('/a').expect('page');
  });

  test('after a recovery or a rewrite, only later layers are left', async () => {
    const rewrite = (req, res, next) => ((req.url = '/new'), next());
    const router = Router()
      .get('/:early', passing('early'))
      .get('/old', rewrite)
      .get('/bad', failing('boom'))
      .use((error, req, res, next) => next())
      .get('/:late', passing('late'))
      .get('/new', passing('new'))
      .use(showLog);
    await serve(express, router).get('/old').expect(['new', 'late']);
    await serve(express, router).get('/bad').expect(['late']);
  });

  test('catches throws and rejections, from handlers and param callbacks', async () => {
    const router = Router()
      .param('id', async () => Promise.reject(new Error('param')))
      .get('/throw', () => JSON.parse('x'))
      .get('/reject', async () => Promise.reject(new Error('rejected')))
      .get('/falsy', () => Promise.reject())
      .get('/p/:id', echoParams);
    const client = serve(express, router);
    await client.get('/throw').expect(500, /JSON/);
    await client.get('/reject').expect(500, 'rejected');
    await client.get('/falsy').expect(500, 'Rejected promise');
    await client.get('/p/1').expect(500, 'param');
  });

  test('res.sendFile and res.format report to our error handlers', async () => {
    const router = Router()
      .get('/file', (req, res) => res.sendFile('missing', { root: __dirname }))
      .get('/format', (req, res) => res.format({ json: () => res.json({}) }))
      .use((error, req, res, _next) => res.send(`caught ${error.status}`));
    await serve(express, router).get('/file').expect('caught 404');
    await serve(express, router).get('/format').accept('text/html').expect('caught 406');
  });

  test('HEAD goes through GET, unless a HEAD route is as specific', async () => {
    const marking = (name) => (req, res) => res.set('by', name).end();
    const router = Router()
      .get('/a', marking('get'))
      .head('/a', marking('head'))
      .get('/b', marking('get'))
      .head('/:x', marking('head'));
    await serve(express, router).head('/a').expect('by', 'head');
    await serve(express, router).head('/b').expect('by', 'get');
    expect(router.find('HEAD', '/b').path).toBe('/b');
  });

  test('OPTIONS lists the methods of all matching routes, after the guards', async () => {
    const guard = (req, res, next) => (res.set('guard', 'ran'), next());
    const router = Router()
      .post('/:id', echoParams)
      .use(guard)
      .get('/me', echoParams)
      .options('/own', answering('own'));
    await serve(express, router)
      .options('/me')
      .expect('guard', 'ran')
      .expect('allow', 'GET, HEAD, POST');
    await serve(express, router).options('/own').expect('own');
    await serve(express, router).options('/a/b').expect(404);
  });

  test('sets and restores url, baseUrl, params and next', async () => {
    const seen = [];
    const note = (req, res, next) => (
      seen.push([req.baseUrl, req.url, { ...req.params }, req.next === next]),
      next()
    );
    const router = Router().use('/a/:x', Router().use('/:y', note)).use(note);
    await serve(express, express.Router().use(router, note), '/top').get('/top/a/1/2/3?q');
    expect(seen).toEqual([
      ['/top/a/1/2', '/3?q', { y: '2' }, true],
      ['/top', '/a/1/2/3?q', {}, true],
      ['/top', '/a/1/2/3?q', {}, true],
    ]);
  });

  test('a prefix that matches nothing strips nothing', async () => {
    const note = (req, res, next) => {
      (req.log ??= []).push([req.baseUrl, req.url]);
      next();
    };
    const router = Router().all('/', passing('root')).use('/:x?', note).use('/*', note, showLog);
    await serve(express, router)
      .get('//a')
      .expect([
        ['', '//a'],
        ['//a', '/'],
      ]);
  });

  test('decodes only for a layer that is about to run', async () => {
    const router = Router()
      .get('/:any/b', echoParams)
      .get('/%zz/b', answering('literal'))
      .post('/c/:id', echoParams);
    await serve(express, router).get('/%zz/b').expect('literal');
    await serve(express, router).get('/c/%zz').expect(404);
    await serve(express, router).get('/%z/b').expect(400, "Failed to decode param '%z'");
  });

  test('does not decode, merge or resolve its way past an outer guard', async () => {
    const app = express()
      .use('/admin', (req, res) => res.sendStatus(401))
      .use(Router().get('/admin', answering('secret')));
    for (const url of ['/%61dmin', '//admin', '/admin%2F']) await request(app).get(url).expect(404);
    await request(app).get('/ADMIN/').expect(401);
  });

  test('survives thousands of synchronous next() calls', async () => {
    const many = Array.from({ length: 20_000 }, () => passing(0));
    let nested = Router().use(many).get('/:id', many);
    nested.param('id', (req, res, next) => next());
    for (let i = 0; i < 5000; i++) nested.get('/:id', passing(0));
    for (let i = 0; i < 3000; i++) nested = Router().use(nested);
    await serve(
      express,
      nested.use((req, res) => res.json(req.log.length)),
    )
      .get('/a')
      .expect('45000');
  });

  test.each([
    ['routes for another method', (router) => router.post('/:id', echoParams)],
    ['empty routes', (router) => router.route('/:id')],
    ['error handlers', (router) => router.use((error, req, res, next) => next(error))],
    ['prefixes that cannot be taken off', (router) => router.use(/a/, echoParams)],
  ])('survives HEAD past thousands of %s', async (_, add) => {
    const router = Router({ syntax: 'express4', order: 'registration' });
    for (let i = 0; i < 6000; i++) add(router);
    await serve(express, router.get('/a', answering('ok')))
      .head('/a')
      .expect(200);
  });

  test('a guard with several paths runs if any of them can mount it', async () => {
    for (const paths of [
      ['/admin', /^\/admin\/user/],
      [/^\/admin\/user/, '/admin'],
    ]) {
      const router = Router()
        .use(paths, answering('guard'))
        .get('/admin/users', answering('secret'));
      await serve(express, router).get('/admin/users').expect('guard');
    }
  });

  test('a rewrite declared with use comes ahead of the guards after it', async () => {
    const router = Router()
      .use((req, res, next) => ((req.url = req.url.replace('/en', '')), next()))
      .use((req, res, next) => (req.path === '/admin' ? res.send('guard') : next()))
      .get('/en/:slug', passing(0))
      .get('/admin', answering('secret'));
    await serve(express, router).get('/en/admin').expect('guard');
  });

  test('survives a URL that goes thousands of routers deep', async () => {
    const router = Router({ methodNotAllowed: true });
    router.use('/v', router).get('/x', answering('x'));
    await serve(express, router)
      .get(`${'/v'.repeat(5000)}/x`)
      .expect('x');
    await serve(express, router)
      .get(`${'/v'.repeat(5000)}/y`)
      .expect(404);
    expect(router.explain('GET', '/v'.repeat(5000))).toHaveLength(65);
  });

  test('a route added in flight is found, behind the guards added before it', async () => {
    const router = Router().use(async (req, res, next) => {
      await Promise.resolve();
      router.use(passing('guard')).get('/lazy', showLog);
      next();
    });
    await serve(express, router).get('/lazy').expect(['guard']);
  });

  test('concurrent requests share no state', async () => {
    const wait = (req, res, next) => setTimeout(next, (Number(req.params.id) * 7) % 20);
    const inner = Router({ mergeParams: true }).get('/:tab', wait, (req, res) =>
      res.json([req.baseUrl, req.params]),
    );
    const client = serve(express, Router().param('id', wait).use('/u/:id', wait, inner));
    await Promise.all(
      Array.from({ length: 30 }, (_, i) =>
        client.get(`/u/${i}/t${i}`).expect([`/u/${i}`, { id: `${i}`, tab: `t${i}` }]),
      ),
    );
  });

  test('a path over 65,536 characters goes to next with 414', async () => {
    const app = express();
    app.use((req, res, next) => ((req.url = '/'.padEnd(Number(req.query.length), 'a')), next()));
    const client = serve(express, app.use(Router().get('/:id', answering('ok'))));
    await client.get('/?length=65536').expect('ok');
    await client.get('/?length=65537').expect(414);
  });
});

test('works on bare node:http', async () => {
  const router = Router().get('/:id', (req, res) => res.end(req.params.id));
  const server = createServer((req, res) => router(req, res, () => res.writeHead(404).end()));
  await request(server).get('/caf%C3%A9').expect('café');
  await request(server).options('/a').expect('allow', 'GET, HEAD');
  await request(server).post('/a').expect(404);
});

test('routes absolute-form URLs', async () => {
  const router = Router().use(
    '/a',
    Router().get('/:id', (req, res) => res.end([req.baseUrl, req.url, req.params])),
  );
  expect((await dispatch(router, 'GET', 'http://example.test/a/7?q')).body).toEqual([
    '/a',
    'http://example.test/7?q',
    { id: '7' },
  ]);
});

test('every verb declares a route for that method alone', () => {
  const { METHODS } = jest.requireActual('node:http');
  const router = Router();
  for (const method of METHODS)
    router[method.toLowerCase()](`/:${method.replace('-', '')}`, echoParams);
  for (const method of METHODS)
    expect(router.find(method, '/x').params).toEqual({ [method.replace('-', '')]: 'x' });
  expect(router.find('BREW', '/x')).toBeNull();
});

test('find skips use layers, ignores a query, and gives the path as declared', () => {
  const path = ['/a/:id', /^\/b/];
  const router = Router().use('/a/1', echoParams).get(path, echoParams).get('/c/:id', echoParams);
  expect(router.find('get', '/a/1')).toEqual({ path, pattern: '/a/:id', params: { id: '1' } });
  expect(router.find('GET', '/c/%41?x=%zz').params).toEqual({ id: 'A' });
  expect(router.find('GET', '/c?x=/1')).toBeNull();
  expect(router.find('GET', '/c/'.padEnd(65_537, 'a'))).toBeNull();
  expect(() => router.find('GET')).toThrow('argument path must be a string');
});

test('a failed registration leaves the router as it was', () => {
  const router = Router();
  expect(() => router.get(['/ok', '/bad('], echoParams)).toThrow('Unclosed (');
  expect(() => router.get('/ok', echoParams, 'text')).toThrow('must be a function');
  expect(() => router.use('/ok', echoParams, null)).toThrow('must be a function');
  expect(() => router.get(7, echoParams)).toThrow('path must be a string');
  expect(router.stack).toEqual([]);
  const route = router.route('/ok');
  expect(() => route.get(echoParams, 7)).toThrow('must be a function');
  expect(router.find('GET', '/ok')).toBeNull();
});

test('names an option that is wrong', () => {
  expect(() => Router({ syntax: 'express3' })).toThrow(
    /option syntax must be one of .* not "express3"/,
  );
  expect(() => Router({ order: 'first' })).toThrow('option order');
  expect(() => Router({ onRoute: true })).toThrow('option onRoute');
});

describe('the overtaken-route warning', () => {
  const pass = (req, res, next) => next();
  let warn;
  beforeEach(() => (warn = jest.spyOn(process, 'emitWarning').mockImplementation()));
  afterEach(() => warn.mockRestore());

  test('comes once, at registration, and names both routes and the mends', async () => {
    const router = Router()
      .get('/account/*', pass)
      .get('/account/billing', answering(''))
      .get('/account/:tab', answering(''));
    expect(warn).toHaveBeenCalledTimes(1);
    await dispatch(router, 'GET', '/account/billing');
    expect(warn.mock.calls).toEqual([
      [
        expect.stringMatching(
          /GET \/account\/\* .*GET \/account\/billing .*use or all.*order: 'registration'.*declare it last/,
        ),
        { code: 'POLARIS_OVERTAKEN_ROUTE' },
      ],
    ]);
  });

  test('comes for a mounted router too', () => {
    Router().get('/account/*', pass).use(pass).use('/account/plan', Router());
    expect(warn.mock.calls).toEqual([
      [expect.stringContaining('the router at /account/plan'), expect.anything()],
    ]);
  });

  test('comes at the first request if the overlap is only partial', async () => {
    const router = Router()
      .get(/\/edit$/, pass)
      .get('/docs/:action', answering(''));
    await dispatch(router, 'GET', '/docs/view');
    expect(warn).not.toHaveBeenCalled();
    await dispatch(router, 'GET', '/docs/edit');
    expect(warn).toHaveBeenCalledTimes(1);
  });

  test.each([
    ['takes no next', () => Router().get('/*', answering('')).get('/a', pass)],
    ['is declared last', () => Router().get('/a', pass).get('/*', pass)],
    ['is a real guard', () => Router().all('/*', pass).get('/a', pass)],
    ['has no wildcard', () => Router().get('/:id', pass).get('/a', pass)],
    ['is for another method', () => Router().post('/*', pass).get('/a', pass)],
    ['is not reordered', () => Router({ order: 'registration' }).get('/*', pass).get('/a', pass)],
  ])('does not come for a route that %s', async (_, make) => {
    await dispatch(make(), 'GET', '/a');
    expect(warn).not.toHaveBeenCalled();
  });
});
