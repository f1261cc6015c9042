import fc from 'fast-check';
import { PatternError, Router, match, parse, pathToRegexp, tokensToRegexp } from 'polaris-router';
import { echoParams, serve, versions } from '../support/express';
import { holds, pick } from '../support/random';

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
  ['/a{.*b}', '/axb', { 0: 'x' }],
  ['/a\\{*b', '/a{xb', { 0: 'x' }],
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

// The params at each URL, through real Express, the index, `match` and `pathToRegexp`.
describe.each([
  ['/r/:y?.:e?', { '/r': {}, '/r.csv': { e: 'csv' }, '/r/1.csv': { y: '1', e: 'csv' } }],
  ['/r/:y(\\d+)?-all', { '/r-all': {}, '/r/1-all': { y: '1' }, '/r1-all': null }],
  ['/r/:path*.html', { '/r.html': {}, '/r/a/b.html': { path: 'a/b' } }],
  ['/u/:id/:tab?.json', { '/u/1.json': { id: '1' }, '/u/1/a.json': { id: '1', tab: 'a' } }],
  ['/:lang?{-:area}/:page', { '/a': { page: 'a' }, '/en/a': { lang: 'en', page: 'a' } }],
  ['/:lang?/r/:y?.csv', { '/en/r.csv': { lang: 'en' }, '/r/r.csv': { y: 'r' } }],
  ['/*/:name?.csv', { '/a.csv': { 0: 'a' }, '/a/b.csv': { 0: 'a', name: 'b' } }],
  ['/:id/:tab?.:e?', { '/a.b': { id: 'a', e: 'b' }, '/a.b/': { id: 'a.b' } }],

  ['/:id(\\d+){-:slug}', { '/1': { id: '1' }, '/1-a-b': { id: '1', slug: 'a-b' } }],
  ['/:id(\\d+).:ext', { '/1.tar.gz': { id: '1', ext: 'tar.gz' } }],
  ['/:id(\\d+)--:a', { '/1--a--b': { id: '1', a: 'a--b' } }],
  ['/:id(\\d+)-:a-:b', { '/1-x-y-z': { id: '1', a: 'x-y', b: 'z' } }],
  ['/:day(\\d+-\\d+)-:a', { '/1-2-x-y': { day: '1-2', a: 'x-y' } }],
  ['/:key([a-f-]{3})-:a', { '/a-b-x-y': { key: 'a-b', a: 'x-y' } }],
  ['/:key([a-z-]+)-:a', { '/a-b-c': { key: 'a-b', a: 'c' } }],
  ['/:a..:b', { '/1.0..1.1': { a: '1.0', b: '1.1' }, '/x...y': { a: 'x.', b: 'y' } }],
  ['/file.:ext', { '/file.tar.gz': null }],

  ['/:id/a{*rest}', { '/1/ab/c': { id: '1', rest: ['b', 'c'] } }],
  ['/a{*"b c"}', { '/a/x': { 'b c': ['', 'x'] } }],
  ['/{dark-}?logo.png', { '/logo.png': {}, '/dark-logo.png': {}, '/x-logo.png': null }],
  ['/{dark}?logo', { '/darklogo': {} }],
  ['/{:lang}?/about', { '/about': {}, '/en/about': { lang: 'en' } }],
  ['/a{/:b}+', { '/a': null, '/a/x/y': { b: 'x/y' } }],
  ['/a{/:b(\\d+)}*', { '/a': {}, '/a/1/2': { b: '1/2' }, '/a/x': null }],
  ['/a{-:b}*', { '/a-x-y': { b: 'x-y' }, '/a-x/y': null }],
  ['/{:dir/}+x', { '/a/b/x': { dir: 'a/b' } }],
  ['/a{bc}+', { '/abcbc': {}, '/a': null }],
  ['/file{s}*', { '/files/x': { 0: '/x' } }],

  ['/:a([а-я]+)', { '/%D0%9C%d0%be': { a: 'Мо' }, '/%D1%91': null, '/%D0': null }],
  ['/:a([a-zé]{2})', { '/%C3%89a': { a: 'Éa' }, '/%61a': null }],
  ['/:a([\\w\\s]+)', { '/a%20b%C2%A0': { a: 'a b\u00a0' }, '/a%2Fb': null }],
  ['/:a([a-z%]+)', { '/a%25': { a: 'a%' } }],
  ['/:a([a-z/]+)', { '/a%2Fb': null }],
  ['/:a([😀-😎]+)', { '/%F0%9F%98%81': { a: '😁' }, '/%F0%9F%98%8F': null }],
  ['/:a([\\p{L}-.\\_]{2,9})', { '/%E4%B8%AD-._': { a: '中-._' }, '/%E4%B8%AD': null }],
  ['/:a(\\P{Script=Greek}+)', { '/a%20%E2%82%AC': { a: 'a €' }, '/%CE%B1': null }],
  ['/:a([^\\p{L}/]+)', { '/1%25': { a: '1%' }, '/%C3%BC': null }],
  ['/a\\s[é-ü]\\p{Sc}*', { '/a%20%C3%B6%E2%82%AC$': {} }],
  ['/(\\p{L}+)/(?<b>[ -]+)', { '/%C3%BC/%20-': { 0: 'ü', b: ' -' } }],
  ['/:a([^ ]+)', { '/a%20b': { a: 'a b' } }],
  ['/:a([^%]+)', { '/a%20b': null }],
  ['/:a(.{3})', { '/%20': { a: ' ' }, '/a%20b': null }],
  ['/:id([^./]+)', { '/%2E%2E%2Fx': { id: '../x' }, '/a.b': null }],
  ['/:id([\\w-]+)', { '/%2E%2E%2Fx': null }],
])('%s', (pattern, requests) => {
  test.each(versions)('on %s', async (_, express) => {
    const client = serve(express, route(pattern));
    for (const [url, expected] of Object.entries(requests)) {
      const { status, body } = await client.get(url);
      expect([url, status === 404 ? null : body]).toEqual([url, expected]);
    }
  });

  test('in the toolkit', () => {
    for (const [url, expected] of Object.entries(requests)) {
      expect(match(pattern)(url).params ?? null).toEqual(expected);
      expect(pathToRegexp(pattern).test(url)).toBe(expected !== null);
      expect(tokensToRegexp(parse(pattern)).test(url)).toBe(expected !== null);
    }
  });
});

test('a class matches the escape of a character exactly if it names the character', async () => {
  const classes = ['\\p{L}', '\\P{Nd}', '[^\\p{Lu}]', '\\s', '[а-яё]', '[ -#é-中]', '[😀-🙏]'];
  const matchers = classes.flatMap((source) =>
    [true, false].map((sensitive) => ({
      native: new RegExp(
        `^${source}$`,
        (sensitive ? '' : 'i') + (/\\p|😀/iu.test(source) ? 'u' : ''),
      ),
      ours: match(`/:a(${source})`, { sensitive }),
    })),
  );
  const ranges = [
    [0x80, 0x17e],
    [0x400, 0x900],
    [0x2200, 0xd7ff],
    [0x10000, 0x20000],
  ];
  const codes = fc.oneof(pick(0x20, 0x22), ...ranges.map(([min, max]) => fc.integer({ min, max })));
  await holds(300, [codes], (code) => {
    const character = String.fromCodePoint(code);
    const escape = encodeURIComponent(character);
    const expected = matchers.map(({ native }) => native.test(character));
    for (const spelling of [escape, escape.toLowerCase()])
      expect(matchers.map(({ ours }) => ours(`/${spelling}`) !== false)).toEqual(expected);
  });
});

test("classes keep their meaning in RegExps and in Express 4's syntax", () => {
  expect(paramsAt(/^\/([a-z ]+)$/, '/a%20b')).toBeNull();
  expect(paramsAt('/:a([a-z ]+)', '/a%20b', { syntax: 'express4' })).toBeNull();
  expect(paramsAt('/:a(\\p{L})', '/p{L}', { syntax: 'express4' })).toEqual({ a: 'p{L}' });
});

test('a class that matches escapes is still linear to check()', () => {
  expect(route('/:a(\\p{L}+)/:b([a-z ]+)').check()).toEqual([]);
});

test.each([
  ['/r.csv', ['/r/:y?.csv', '/:n.csv', '/:n']],
  ['/%C3%BC', ['/ü', '/:n(\\p{L})', '/:n', '/:n(\\P{Nd}+)']],
  ['/a/b/c', ['/a/:b/:c', '/a{/:b}+', '/a{*b}']],
  ['/a/b/x/c', ['/a/:b/x/c', '/a{/:b/x}+/c', '/*']],
])('at %s, %j rank in this order', (url, order) => {
  const router = Router();
  for (const path of order.toReversed()) router.get(path, echoParams);
  expect(router.explain('GET', url).map(({ pattern }) => pattern)).toEqual(order);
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
    ['polaris', '/users/{id}?', 7],
    ['polaris', '/a{/:b/:c}+', 10],
    ['polaris', '/\\p{Letters}', 1],
    ['polaris', '/:a(\\p{L}**)', 10],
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
