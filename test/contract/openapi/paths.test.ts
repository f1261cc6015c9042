import { Router, adopt, guard, named } from 'polaris-router';
import { openapi, operation } from 'polaris-router/openapi';
import request from 'supertest';
import { z } from 'zod';
import { answering, pass, versions } from '../../support/express';
import { captureWarnings } from '../../support/warnings';
import { info, operationsOf, validatedWriter } from './valid';

const write = validatedWriter();
const show = answering('shown');
captureWarnings();

test.each([
  ['polaris', '/', ['/']],
  ['polaris', '/f{.:ext}', ['/f', '/f.{ext}']],
  ['polaris', '/:a?/:b?', ['/', '/{a}', '/{a}/{b}']],
  ['polaris', ['/a', '/b/:c'], ['/a', '/b/{c}']],
  ['polaris', '/(a|b)/page(.html)?', ['/a/page', '/a/page.html', '/b/page', '/b/page.html']],
  ['polaris', '*', ['/{0}']],
  ['polaris', '/files/*path', ['/files/{path}']],
  ['polaris', '/café/\\{a\\}', ['/caf%C3%A9/%7Ba%7D']],
  ['polaris', '/:"a/{b}"', ['/{a__b_}']],
  ['polaris', '/__proto__/:constructor', ['/__proto__/{constructor}']],
  ['polaris', /^\/a\/(\d+)\/(?<b>\w+)\/?$/, ['/a/{0}/{b}']],
  ['polaris', '/push/?*', ['/push', '/push/{0}', '/push{0}']],
  ['express4', '/push/?*', ['/push', '/push/{0}', '/push{0}']],
  ['express4', '/a/:b/?*', ['/a/{b}', '/a/{b}/{0}', '/a/{b}{0}']],
  ['polaris', '/push*', ['/push', '/push{0}']],
  ['polaris', /^\/v(\d*)$/, ['/v', '/v{0}']],
  ['express5', '/push*rest', ['/push{rest}']],
  ['express4', '/a/:b?/', ['/a', '/a/{b}']],
  ['express4', '/:name*', ['/{name}', '/{name}/{0}']],
  ['express5', '/a{/*rest}', ['/a', '/a/{rest}']],
  ['express5', '/:__proto__', ['/{__proto__}']],
])('in the syntax %s, %s gives %j', (syntax, path, expected) => {
  const { paths, gaps } = write(Router({ syntax }).get(path, show));
  expect([Object.keys(paths), gaps]).toEqual([expected, []]);
});

test.each([
  ['/:a', undefined],
  ['/:a+', undefined],
  ['/:a(\\d+)', '^\\d+$'],
  ['/:a(\\d+)+', '^\\d+$'],
  ['/:a(en|fr)', '^(?:en|fr)$'],
  ['/:a(\\p{L}+)', '^\\p{L}+$'],
  ['/:a([а-я]+)', '^[а-я]+$'],
  ['/:a([\\w-.]+)', '^[\\u002d-.0-9A-Z_a-z]+$'],
  ['/f.:a', '^[^/.]+?$'],
])('the parameter of %s has the pattern %s', (path, pattern) => {
  const [{ operation }] = operationsOf(write(Router().get(path, show)));
  expect(operation.parameters).toEqual([
    { name: 'a', in: 'path', required: true, schema: { type: 'string', pattern } },
  ]);
});

test('a trailing slash counts only in a strict router', () => {
  const declare = (strict) => Router({ strict }).get('/a/', show).get('/a', show);
  expect(write(declare(true)).listed).toEqual(['GET /a', 'GET /a/']);
  expect(write(declare(false))).toMatchObject({ listed: ['GET /a'], gaps: [] });
});

describe.each(versions)('in an app of %s', (_, express) => {
  test('a path goes through its mounts and adopted sub-apps', () => {
    const users = Router().get('/', show).delete('/:id', show);
    const sub = adopt(express()).use('/users', users);
    const app = adopt(express())
      .use('/v1/:org', sub)
      .use([/^\/old/, '/o/:id/'], users);
    expect(write(app)).toMatchObject({
      listed: [
        ...['GET /o/{id}', 'DELETE /o/{id}/{id_2}', 'GET /old', 'DELETE /old/{id}'],
        ...['GET /v1/{org}/users', 'DELETE /v1/{org}/users/{id}'],
      ],
      gaps: [],
    });
  });

  test('a stock router or sub-app is a gap', () => {
    const app = adopt(express())
      .use('/router', express.Router().get('/a', show))
      .use('/app', express().get('/a', show))
      .use('/empty', express.Router(), express.json());
    expect(write(app).gaps).toEqual([
      expect.stringMatching('^USE /router: .*stock router'),
      expect.stringMatching('^USE /app: .*stock router or app'),
    ]);
  });

  test('operation is no handler of ours, and changes nothing on a stock router', async () => {
    const described = operation({ summary: 'a' });
    expect(Router().get('/', described, show).stack[0].route.stack).toHaveLength(1);
    await request(express().get('/', described, show))
      .get('/')
      .expect('shown');
  });

  test('a stock app is refused, with the way out', () => {
    expect(() => openapi(express(), { info })).toThrow('run polaris-router openapi MODULE');
  });
});

test('templates that differ only in names are one path', () => {
  const described = operation({ parameters: [{ in: 'path', name: 'name', description: 'Who' }] });
  const { paths } = write(Router().put('/u/:name', described, show).get('/u/:id(\\d+)', show));
  expect(paths).toMatchObject({
    '/u/{id}': {
      get: { parameters: [{ name: 'id', schema: { pattern: '^\\d+$' } }] },
      put: { parameters: [{ name: 'id', description: 'Who' }] },
    },
  });
});

test('two routes share an operation, and the second is a gap if that hides what it says', () => {
  const numbers = (...notes) =>
    Router().get('/:slug', notes, show).get('/:id(\\d+)', named('byId'), show);
  const shared = write(numbers());
  expect(shared.gaps).toEqual([]);
  expect(shared.paths['/{id}'].get.parameters[0].schema).toEqual({
    anyOf: [{ type: 'string', pattern: '^\\d+$' }, { type: 'string' }],
  });
  const apart = write(numbers(named('bySlug')));
  expect(apart.gaps).toEqual([expect.stringMatching('^GET /:slug: .*one operation')]);
  expect(apart.paths['/{id}'].get).toMatchObject({
    operationId: 'byId',
    parameters: [{ schema: { pattern: '^\\d+$' } }],
  });
});

test('of two routes with one pattern, the described one is listed', () => {
  const router = Router().get('/:a', pass).get('/:b', named('show'), show);
  expect(write(router)).toMatchObject({
    paths: { '/{b}': { get: { operationId: 'show' } } },
    gaps: [],
  });
});

test('an operationId is unique, and a numbered one takes no name in use', () => {
  const router = Router()
    .get('/a/:b?', named('a'), show)
    .get('/c', named('a_2'), show)
    .get('/d', named('d'), operation({ operationId: '__proto__' }), show);
  router.route('/e').get(named('read'), show).put(named('write'), show);
  const ids = operationsOf(write(router)).map(({ operation }) => operation.operationId);
  expect(ids).toEqual(['a', 'a_3', 'a_2', '__proto__', 'read', 'write']);
});

test('middleware, guards and routes that never run give nothing', () => {
  const router = Router({ order: 'registration' })
    .use('/u', pass)
    .all('/*', pass)
    .all('/u/:id', pass)
    .post('/u/:id', guard(pass))
    .get('/u/:id', show)
    .get('/u/me', show)
    .get(/^\/u\/\d+$/, show)
    .get('/removed', show);
  router.route('/r').all(pass).get(show);
  router.route('/empty');
  router.remove('GET', '/removed');
  expect(write(router)).toMatchObject({ listed: ['GET /r', 'GET /u/{id}'], gaps: [] });
});

test('an all route that answers is listed for the methods that reach it', () => {
  const router = Router().get('/a', named('own'), show).all('/a', show).all('/b', pass);
  const { listed, paths } = write(router);
  expect(listed.join()).toBe(
    'GET /a,PUT /a,POST /a,DELETE /a,PATCH /a,GET /b,PUT /b,POST /b,DELETE /b,PATCH /b',
  );
  expect(paths['/a'].get.operationId).toBe('own');
});

test('an inferred guard is a gap, unless it is described or guards nothing', () => {
  const declare = (...notes) =>
    Router({ inferGuards: true }).get('/a/*', notes, pass).get('/a/:b', show).get('/z/*', pass);
  expect(write(declare())).toMatchObject({
    listed: ['GET /a/{b}', 'GET /z/{0}'],
    gaps: [expect.stringMatching(/^GET \/a\/\*: it looks like a guard/)],
  });
  expect(write(declare(named('a')))).toMatchObject({
    listed: ['GET /a/{0}', 'GET /z/{0}'],
    gaps: [],
  });
});

test.each([
  ['get', /\.json$/, 'cannot be written'],
  ['get', /^\/a\d+$/, 'cannot be written'],
  ['get', /^\/(?<a>x)(?<b>\1)$/, 'cannot be written'],
  ['get', '/ftp(?!/secret)/:file', 'cannot be written'],
  ['get', '/x' + '{-a}'.repeat(12), 'cannot be written'],
  ['get', '/:p(a/b)', 'no URL'],
  ['propfind', '/dav', 'no such method'],
  ['all', '/proxy/*', 'every method'],
])('%s %s is one gap, and the rest is written', (verb, path, problem) => {
  const router = Router().get('/ok', show);
  router[verb](path, show);
  const { listed, gaps } = write(router);
  expect([listed, gaps]).toEqual([['GET /ok'], [expect.stringContaining(problem)]]);
  expect(gaps[0]).toContain(`${verb.toUpperCase()} ${path}: `);
});

test('an optional part of a mount that takes values from a route is a gap', () => {
  const inner = Router().get('/about', show).get('/:slug', show).get('/n/:id', show);
  const { listed, gaps } = write(Router().use('/:lang(en|fr)?', inner));
  expect(listed).toHaveLength(6);
  expect(gaps).toEqual([expect.stringMatching('/:slug: it is listed, but')]);
});

test('a wildcard that only values with slashes reach is a gap', () => {
  const gapsOf = (path) => write(Router().get('/a/:page', show).get(path, show)).gaps;
  expect(gapsOf('/a/*rest')).toEqual([expect.stringMatching('no URL')]);
  expect(gapsOf('/a{/*rest}')).toEqual([expect.stringMatching('values with slashes')]);
  expect(gapsOf('/a/:b?/:c?')).toEqual([]);
});

test('a dead copy of a route does not hide the gap of the live one', () => {
  expect(write(Router().get(/a/, show).get(/a/, show)).gaps).toHaveLength(1);
});

test('a dead guard does not hide the gap of a later route with the same pattern', () => {
  // The error handler lets a failed request go on to the last route, so only the guard is certain to be dead.
  const router = Router({ order: 'registration' })
    .get('/:page', (_req, res) => res.end())
    .get('/a', guard(pass))
    .use((_error, _req, _res, next) => next())
    .get('/a', show);
  expect(write(router).gaps).toEqual([expect.stringContaining('GET /a: no URL')]);
});

test('a router inside itself is a gap, and a gap is safe to print', () => {
  const router = Router().get('/a', show);
  expect(write(router.use('/\x1b', router))).toMatchObject({
    listed: ['GET /a'],
    gaps: [expect.stringContaining('USE /\\u001b: it mounts a router inside itself')],
  });
});

test('the document does not depend on the order of declaration, or on an earlier one', () => {
  const lines = [
    ['put', '/b/:x'],
    ['get', '/b/:y'],
    ['get', '/a'],
  ];
  const declare = (all) =>
    all.reduce(
      (router, [verb, path]) => router[verb](path, named('n'), operation({ tags: ['t'] }), show),
      Router(),
    );
  const router = declare(lines);
  const first = openapi(router, { info });
  const text = JSON.stringify(first);
  first.paths['/a'].get.tags.push('changed');
  first.info.title = 'changed';
  expect(JSON.stringify(openapi(router, { info }))).toBe(text);
  expect(JSON.stringify(openapi(declare(lines.toReversed()), { info }))).toBe(text);
});

test.each([
  [() => openapi({}, { info }), 'a polaris router or an adopted app'],
  [() => openapi(Router()), 'a title and a version'],
  [() => openapi(Router(), { info: { title: 'a', version: 1 } }), 'a title and a version'],
  [() => openapi(Router(), { info, onGap: true }), 'onGap must be a function'],
  [() => openapi(Router(), { info, server: [] }), 'no option "server"'],
  [() => openapi(Router(), { info, servers: ['/'] }), 'each item an object with a url'],
  [() => openapi(Router(), { info, security: { bearer: [] } }), 'security must be an array'],
  [() => openapi(Router(), { info, tags: ['a'] }), 'each item an object with a name'],
  [() => openapi(Router(), { info, components: { schemas: [] } }), 'an object of objects'],
  [() => openapi(Router(), { info, components: { schemas: { A: z.string() } } }), 'schemas.A'],
  [() => openapi(Router(), { info, inputSuffix: 'a/b' }), 'inputSuffix must be'],
  [() => operation({ hidden: 'yes' }), 'for hidden a boolean'],
  [() => operation('summary'), 'takes an object'],
  [() => operation({ sumary: 'a' }), 'no field "sumary"'],
  [() => operation({ tags: 'a' }), 'for tags an array'],
  [() => operation({ responses: { ok: {} } }), 'not "ok"'],
  [() => operation({ responses: { 200: undefined } }), 'for response 200'],
  [() => operation({ responses: { 200: { type: 'object' } } }), 'for response 200'],
])('misuse is a TypeError: %#', (misuse, message) => {
  expect(misuse).toThrow(TypeError);
  expect(misuse).toThrow(message);
});
