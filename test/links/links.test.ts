import fc from 'fast-check';
import { Router, adopt, guard, named, routerOf } from 'polaris-router';
import request from 'supertest';
import { answering, dispatch, echoParams, pass, serve, versions } from '../support/express';
import { enough, holds, list, pick } from '../support/random';
import { trees } from '../support/trees';
import { captureWarnings } from '../support/warnings';

const warnings = captureWarnings();
const ok = answering('ok');
const linkTo = (path, values, options?) =>
  Router(options).get(path, named('it'), ok).url('it', values);

test('joins the mounts, and adds a query', () => {
  const router = Router().use('/t/:tenant', Router().get('/users/:id', named('user'), ok));
  expect(router.url('user', { tenant: 'acme', id: 7 }, { query: { tab: 'a' } })).toBe(
    '/t/acme/users/7?tab=a',
  );
  expect(
    router.url(
      'user',
      { tenant: 'a b', id: 'é/?' },
      { query: { a: [1, true], b: undefined, '&': '#' } },
    ),
  ).toBe('/t/a%20b/users/%C3%A9%2F%3F?a=1&a=true&%26=%23');
});

test.each([
  ['/', {}, '/'],
  ['/docs/:page+', { page: 'a/b' }, '/docs/a/b'],
  ['/files/*path', { path: ['a/b', 'c'] }, '/files/a%2Fb/c'],
  ['/files/*', { 0: 'a/b' }, '/files/a/b'],
  ['/:a?/:b?', { a: 1 }, '/1'],
  ['/tags{-:tag}+', { tag: ['a', 'b'] }, '/tags-a-b'],
  [[/x/, '/u/:id(\\d+)', '/name/:id'], { id: 'ann' }, '/name/ann'],
])('%s with %j', (path, values, expected) => {
  expect(linkTo(path, values)).toBe(expected);
});

describe.each(['polaris', 'express4', 'express5'])('an array in %s', (syntax) => {
  test.each([
    [['/hi', '/hi/:who'], { who: 'al' }, '/hi/al'],
    [['/hi', '/hi/:who'], { other: 1 }, '/hi'],
    [['/hi/:who', '/hi'], { who: '' }, '/hi'],
    [['/hi', '/a/:who', '/b/:who'], { who: 'al' }, '/a/al'],
    [['/a/:x', '/b/:x/:y'], { x: 1, y: 2 }, '/b/1/2'],
    [['/hi', '/hi/:x/:y'], { x: 1 }, '/hi'],
  ])('%j with %j', (path, values, expected) => {
    expect(linkTo(path, values, { syntax })).toBe(expected);
  });

  test('is chosen in the same way for a mount', () => {
    const inner = Router({ syntax }).get('/z', named('it'), ok);
    const router = Router({ syntax }).use(['/all', '/by/:who'], inner);
    expect([router.url('it'), router.url('it', { who: 'al' })]).toEqual(['/all/z', '/by/al/z']);
  });

  test('drops no value to get past a fault', () => {
    const router = Router({ syntax }).get(['/hi', '/hi/:who'], named('it'), ok).get('/hi/me', ok);
    expect(() => router.url('it', { who: 'me' })).toThrow('leads to GET /hi/me');
    expect(() => router.url('it', { who: '..' })).toThrow('".." segment');
  });
});

test.each([
  ...['polaris', 'express4'].flatMap((syntax) => [
    [syntax, '/docs(/:page)?', {}, '/docs'],
    [syntax, '/docs(/:page)?', { page: 'a b' }, '/docs/a%20b'],
    [syntax, '/docs(/:page)', { page: 'a/b' }, '/docs/a%2Fb'],
    [syntax, '/f/:p(*)', { p: 'a/b c' }, '/f/a/b%20c'],
    [syntax, '/f/:p(*)/to/:q(.*)', { p: 'a/b', q: 'c/d' }, '/f/a/b/to/c/d'],
  ]),
  ['polaris', '/a(/:b(\\d+)(/:c)?)?', { b: '1', c: '2' }, '/a/1/2'],
  ['express5', '/docs{/:page}', { page: 'a b' }, '/docs/a%20b'],
  ['express5', '/f/*p', { p: ['a', 'b c'] }, '/f/a/b%20c'],
])('in %s, %s with %j', async (syntax, path, values, expected) => {
  const router = Router({ syntax }).get(path, named('it'), echoParams);
  expect(router.url('it', values)).toBe(expected);
  for (const [, express] of versions) {
    const { body } = await serve(express, router).get(expected);
    expect(body).toMatchObject(values);
    expect(router.url('it', body)).toBe(expected);
  }
});

test.each([
  [
    'a group that contradicts its parameter',
    () => linkTo('/docs(/:page)?', { 0: '/a', page: 'b' }),
    'would give "page" the value "a"',
  ],
  [
    'a rival route',
    () =>
      Router().get('/users/:id', named('it'), ok).get('/users/me', pass).url('it', { id: 'me' }),
    '/users/me leads to GET /users/me',
  ],
  [
    'middleware that answers',
    () => Router().use('/users/me', ok).get('/users/:id', named('it'), ok).url('it', { id: 'me' }),
    'the middleware at /users/me',
  ],
  ['dots', () => linkTo('/users/:id', { id: '..' }), '".." segment'],
  ['dots in a repeat', () => linkTo('/docs/:page+', { page: 'a/../b' }), '".." segment'],
  ['a host', () => linkTo('/*', { 0: '/example.test' }), '//'],
  [
    'the second of two optional parameters',
    () => linkTo('/:a?/:b?', { b: 1 }),
    '/1 would give "a" the value "1"',
  ],
  ['a missing value', () => linkTo('/users/:id', {}), '"id" is missing'],
  ['a RegExp', () => linkTo(/a/, {}), 'a RegExp cannot be written'],
  [
    'an unknown name',
    () => Router().url('\x1b'),
    'Cannot link to "\\u001b": no route has that name',
  ],
  [
    'an ambiguous name',
    () =>
      Router()
        .get('/a', named('it'), ok)
        .use('/b', Router().get('/', named('it'), ok))
        .url('it'),
    'ambiguous, since it stands for /a and /b',
  ],
  [
    'an object in the query',
    () =>
      Router()
        .get('/a', named('it'), ok)
        .url('it', {}, { query: { a: {} } }),
    'query value "a"',
  ],
  ['a name in use', () => Router().use(named('it')), 'goes on a route'],
])('refuses %s', (_, act, message) => {
  expect(act).toThrow(TypeError);
  expect(act).toThrow(message);
});

test('guards and twins are no rivals', () => {
  const router = Router({ inferGuards: true })
    .use(pass)
    .get('/*', pass)
    .get('/a/me', guard(pass))
    .get('/a/:x', pass)
    .get('/a/:id', named('it'), ok);
  expect(router.url('it', { id: 'me' })).toBe('/a/me');
});

test('a name is no handler, shows in routes, and goes with its method', () => {
  const router = Router();
  router.route('/a').get(named('read'), ok).post(ok, named('write'));
  expect(router.stack[0].route.stack).toHaveLength(2);
  expect(router.routes().map(({ name }) => name)).toEqual(['read', 'write']);
  router.remove('GET', '/a');
  expect(router.url('write')).toBe('/a');
  expect(() => router.url('read')).toThrow('no route has that name');
});

describe.each(versions)('on %s', (_, express) => {
  const linking = (router, name) => (req, res) => res.send(router.url(name, req.query, { req }));

  test('a handler links from its own router, wherever that is mounted', async () => {
    const users = Router().get('/:id', named('user'), ok);
    users.get('/to/user', linking(users, 'user')).get('/to/home', linking(users, 'home'));
    const app = adopt(express())
      .get('/', named('home'), ok)
      .use('/t/:tenant', users)
      .get('/t/acme/me', ok);
    app
      .use('/stock', express.Router().use('/:v', users))
      .use((error, req, res, _next) => res.status(500).send(error.message));
    await request(app).get('/t/acme/to/user?id=7').expect('/t/acme/7');
    await request(app).get('/stock/v1/to/user?id=7').expect('/stock/v1/7');
    await request(app).get('/t/acme/to/home').expect('/');
    await request(app)
      .get('/t/acme/to/user?id=me')
      .expect(500, /leads to GET \/t\/acme\/me/);
    expect(routerOf(app).url('user', { tenant: 'x', id: 1 })).toBe('/t/x/1');
  });

  test("a request's own URL cannot turn a link into a host", async () => {
    const inner = Router().get('/a', named('it'), ok);
    inner.use(linking(inner, 'it'));
    await serve(express, Router().use(/^\/\/[^/]+/, inner))
      .get('//example.test/b')
      .expect(500, /a browser would not/);
  });

  test('a rival may be an all route, or in a stock router', () => {
    const behind = (router) => router.get('/u/:id', named('it'), ok);
    const stock = express.Router().use('/u', express.Router().get(/./, pass).get('/me', ok));
    for (const router of [behind(Router().all('/u/me', pass)), behind(Router().use(stock))]) {
      expect(router.url('it', { id: 7 })).toBe('/u/7');
      expect(() => router.url('it', { id: 'me' })).toThrow('/u/me leads to');
    }
  });

  test('named changes nothing on a stock router', () =>
    serve(express, express.Router().get('/', named('it'), ok))
      .get('/')
      .expect('ok'));

  test('a doubtful pattern draws one warning, and works as written', async () => {
    const pattern = `/${_.at(-1)}/:org-id`;
    Router({ syntax: 'express4' }).get(pattern, ok);
    expect(warnings('POLARIS_DOUBTFUL_PATTERN')).toEqual([]);
    const router = Router().get(pattern, ok).post(pattern, ok);
    expect(warnings('POLARIS_DOUBTFUL_PATTERN')).toEqual([
      expect.stringMatching(/\^\n[^]*:"org-id"/),
    ]);
    await serve(express, router)
      .get(`/${_.at(-1)}/a-id`)
      .expect('ok');
  });
});

test.each([
  [
    'polaris',
    ['/:a?/:b?', '/:a+', '/*a', '/:a(\\d+)', '/:a-:b', '/:a.:b?', '/r/:a?.csv', '/x{/:a}'],
  ],
  ['express4', ['/:a?/:b?', '/:a(\\d+)', '/:a-:b', '/:a.:b?', '/:a(.+)']],
  ['express5', ['{/:a}{/:b}', '/*a', '/:a-:b', '/:a{.:b}']],
])('every link leads back to its route with the same params, in %s', async (syntax, fancy) => {
  const counts = { links: 0, refusals: 0 };
  const leaf = fc.record({ path: pick('/', '/me', '/:a', '/:a/me', '/x/:b', ...fancy) });
  const value = pick(
    'me',
    'x',
    '7',
    'a-b',
    'a.b',
    'a/b',
    'é %',
    '..',
    '?#',
    '/',
    undefined,
    undefined,
  );
  const inputs = [
    trees(leaf, pick('/', '/x', '/:m', '/x/:m'), fc.constant({})),
    fc.boolean(),
    list(fc.record({ a: value, b: value, m: value }), 4, 4),
  ];
  await holds(200, inputs, async (program, acrossMounts, valueSets) => {
    const routes = [];
    const build = ({ layers }, mounts) => {
      const router = Router({ syntax, acrossMounts, mergeParams: true });
      for (const { path, inner } of layers) {
        const name = `route${routes.length}`;
        if (inner) router.use(path, build(inner, mounts + path));
        else router.get(path, named(name), (req, res) => res.end({ name, params: req.params }));
        if (!inner) routes.push([name, mounts + path]);
      }
      return router;
    };
    const router = build(program, '');
    for (const [name, pattern] of routes) {
      for (const values of valueSets) {
        let link;
        try {
          link = router.url(name, values);
        } catch (error) {
          expect(error).toBeInstanceOf(TypeError);
          counts.refusals++;
          continue;
        }
        // As a browser would send it.
        const { pathname, host } = new URL(link, 'http://example.test');
        const { body } = await dispatch(router, 'GET', pathname);
        const asText = (params) =>
          ['a', 'b', 'm'].map((key) =>
            new RegExp(`[:*]${key}`).test(pattern) ? [params[key]].flat().join('/') : '',
          );
        expect([link, host, body.name, asText(body.params)]).toEqual([
          link,
          'example.test',
          name,
          asText(values),
        ]);
        expect(router.url(name, body.params)).toBe(link);
        counts.links++;
      }
    }
  });
  expect(Math.min(counts.links, counts.refusals)).toBeGreaterThan(enough(300));
});

test('the error for a value that collides with a route says what to do', () => {
  const show = (req, res) => res.end();
  const router = Router().get('/articles/feed', show).get('/articles/:slug', named('a'), show);
  expect(() => router.url('a', { slug: 'feed' })).toThrow(
    /\/articles\/feed leads to GET \/articles\/feed\. .*refuse it where it is saved.*catch this error/,
  );
});
