import { PatternError, Router } from 'polaris-router';
import { echoParams, serve, versions } from './support/express';

const route = (path, options) => Router(options).get(path, echoParams);
const paramsAt = (path, url, options) => route(path, options).find('GET', url)?.params ?? null;

test.each([
  ['/a:', '/a:', {}],
  ['/a/:/b', '/a/:/b', {}],
  ['/:naïve', '/1', { naïve: '1' }],
  ['/:id(^\\d+$)', '/12', { id: '12' }],
  ['/:x((a)\\1)/:y', '/aa/b', { x: 'aa', y: 'b' }],
  ['/:x((?<inner>a))', '/a', { x: 'a' }],
  ['/:x([)])', '/)', { x: ')' }],
  ['/:rest*?', '/a/b', { rest: 'a/b' }],
  ['/a/*?', '/a/b', { 0: 'b' }],
  ['/:name.*', '/a.b/c', { name: 'a', 0: 'b/c' }],
  ['/a(/:id)?', '/a/7', { 0: '/7', id: '7' }],
  ['/a(?:/:id)?', '/a', {}],
  ['/a/(*)', '/a/b/c', { 0: 'b/c' }],
  ['/a(/.*)?', '/a/b/c', { 0: '/b/c' }],
  ['/(\\d+)+', '/1/2', { 0: '1/2' }],
  ['/a(bc)+', '/abcbc', { 0: 'bcbc' }],
  ['/(?:en|fr)?/about', '/about', {}],
  ['/file.(json|xml)?', '/file', {}],
  ['/a/{:id}/b', '/a/b', {}],
  ['/:a{-:b}', '/x-y-z', { a: 'x-y', b: 'z' }],
  ['/:a--:b', '/x--y--z', { a: 'x--y', b: 'z' }],
  ['/a/?', '/a//', null],
  ['/a/', '/a', {}],
  ['^/a$|^/b$', '/b', {}],
  ['/\\d*x', '/12x', {}],
  ['/\\d*x', '/1/x', null],
  ['/café', '/CAF%C3%89', {}],
  ['/café/:id', '/café/1', { id: '1' }],
  ['/😀?a', '/%F0%9F%98%80a', {}],
  ['/100%', '/100%25', {}],
  ['/a%20b', '/a%2520b', null],
  ['/what\\?', '/what%3F', {}],
  [/^\/é$/, '/%C3%A9', null],
  [/^\/(a)\1$/, '/aa', { 0: 'a' }],
  [/^\/(?!.*\.js$)(.*)/, '/a.css', { 0: 'a.css' }],
  [/\/a/y, '/b/a', {}],
  [new RegExp('^/([\\q{ab|c}])$', 'v'), '/ab', { 0: 'ab' }],
])('%s at %s', (path, url, expected) => {
  expect(paramsAt(path, url)).toStrictEqual(expected);
});

test("in an Express 4 array, a backreference counts all members' groups", () => {
  expect(paramsAt(['/a/:x', '/b\\1'], '/b', { syntax: 'express4' })).toStrictEqual({
    x: undefined,
  });
});

test('a strict router still finds the root under an optional parameter', () => {
  expect(paramsAt('/:page?', '/', { strict: true })).toEqual({});
  expect(paramsAt('/:page?', '/a/', { strict: true })).toBeNull();
});

test('a case-sensitive router takes either hex case, but one letter case', () => {
  expect(paramsAt('/café', '/caf%c3%A9', { caseSensitive: true })).toEqual({});
  expect(paramsAt('/café', '/caf%C3%89', { caseSensitive: true })).toBeNull();
});

describe.each(versions)('on %s', (_, express) => {
  test("syntax 'express4' keeps Express 4's quirks", async () => {
    await serve(express, route('/:name*', { syntax: 'express4' }))
      .get('/a/b/c')
      .expect({ name: 'a', 0: '/b/c' });
  });

  test.each(['polaris', 'express4', 'express5'])(
    'escaped literals match, and RegExps are mended, in %s',
    async (syntax) => {
      const client = serve(
        express,
        route('/café', { syntax }).get(/^\/[(](\d)\((?<b>\d)/g, echoParams),
      );
      await client.get('/caf%C3%A9').expect(200);
      await client.get('/(1(2').expect({ 0: '1', b: '2' });
      await client.get('/(1(2').expect({ 0: '1', b: '2' });
    },
  );
});

test.each([
  ['polaris', ['/f/a.js', '/f/:n.js', '/f/:n.:e', '/f/:n', '/f/:n?', '/f/*w', '/*']],
  [
    'express4',
    ['/f/a.js', '/f/:n.js', '/f/:n.:e', '/f/:n([^/]{4})', '/f/:n', '/f/:n?', '/f/*', '*'],
  ],
  ['express5', ['/f/a.js', '/f/:n.js', '/f/:n.:e', '/f/:n', '/f{/:n}', '/f/*w', '/{*w}']],
  ['polaris', ['/f/:w([a-z.]+)+', '/f/:w+', '/f/*']],
  ['polaris', ['/f/(?!x):n', /^\/f\/([^/]+)\/?$/, /^\/f\//, /\.js$/, /a/]],
])('%s ranks %j in this order', (syntax, order) => {
  const router = Router({ syntax });
  for (const path of order.toReversed()) router.get(path, echoParams);
  expect(router.explain('GET', '/f/a.js').map(({ pattern }) => pattern)).toEqual(order.map(String));
});

describe('errors', () => {
  test('show the pattern, a caret and the mend', () => {
    expect(() => route('/users/{id}')).toThrow(
      '{id} is optional text, not a parameter\n\n  /users/{id}\n         ^\n\nFor a parameter, write :id',
    );
  });

  test.each([
    ['polaris', '/a(b', 2],
    ['polaris', '/:id(a**)', 7],
    ['polaris', '/:"open', 2],
    ['polaris', '/a{3,1}', 2],
    ['polaris', '/\\q', 1],
    ['polaris', '/u/{id:\\d+}', 3],
    ['polaris', '/(?<__proto__>a)', 1],
    ['express4', '/a/b(c', 4],
    ['express5', '/😀/:id?', 7],
  ])('%s points into %s', (syntax, pattern, index) => {
    expect(() => route(pattern, { syntax })).toThrow(
      expect.objectContaining({ name: 'PatternError', pattern, index }),
    );
    expect(() => route(pattern, { syntax })).toThrow(TypeError);
  });

  test('do not let a pattern steer the terminal', () => {
    expect(() => route('/\x1b[2J')).toThrow('  /\\u001b[2J\n         ^');
  });
});

describe('limits', () => {
  const nested = (depth, [open, close] = '()') => `/a${open.repeat(depth)}b${close.repeat(depth)}`;

  test.each(['polaris', 'express4', 'express5'])('8,192 characters in %s', (syntax) => {
    for (const start of ['/', '/a\\-']) {
      const longest = start.padEnd(8192, 'a');
      expect(paramsAt(longest, longest.replace('\\', ''), { syntax })).toEqual({});
      expect(() => route(`${longest}a`, { syntax })).toThrow(/longer than 8192/);
    }
  });

  test.each([
    ['polaris', '()'],
    ['polaris', '{}'],
    ['express4', '()'],
    ['express5', '{}'],
  ])('64 deep in %s with %s', (syntax, brackets) => {
    expect(paramsAt(nested(64, brackets), '/ab', { syntax })).not.toBeNull();
    for (const depth of [65, 4000])
      expect(() => route(nested(depth, brackets), { syntax })).toThrow(/nested more than 64/);
  });

  test.each([
    '/:x((a{1000}){1000})',
    '/a{99999999999}',
    `/${'(/'.repeat(40)}a${')+'.repeat(40)}`,
    new RegExp(`${'(?:'.repeat(40)}a*${')+'.repeat(40)}`),
    /((a{100}){100}){100}/,
    new RegExp(nested(65)),
    new RegExp('a'.repeat(8193)),
  ])('refuses %#', (pattern) => {
    expect(() => route(pattern)).toThrow(PatternError);
  });

  test('counts of everyday size are fine', () => {
    expect(paramsAt('/:token([\\w-]{32,4096})', `/${'a'.repeat(4096)}`)).not.toBeNull();
  });

  test('thirty optional parts', () => {
    const names = Array.from({ length: 30 }, (_, i) => `p${i}`);
    const router = route(names.map((name) => `/:${name}?`).join(''))
      .get('/*', echoParams)
      .get('/a/b', echoParams);
    expect(router.find('GET', '/x'.repeat(30)).params).toEqual(
      Object.fromEntries(names.map((name) => [name, 'x'])),
    );
    expect(router.find('GET', '/x/y').params).toEqual({ p0: 'x', p1: 'y' });
    expect(router.find('GET', '/a/b').path).toBe('/a/b');
    expect(router.find('GET', '/x'.repeat(31)).path).toBe('/*');
  });

  test('300 alternatives rank as a constraint', () => {
    const many = `/:code(${Array.from({ length: 300 }, (_, i) => `c${i}`).join('|')})`;
    const router = route('/:any').get(many, echoParams).get('/c7', echoParams);
    expect(router.find('GET', '/c299')).toMatchObject({ path: many, params: { code: 'c299' } });
    expect(router.find('GET', '/c7').path).toBe('/c7');
    expect(router.find('GET', '/c300').path).toBe('/:any');
  });
});
