import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { runInNewContext } from 'node:vm';
import {
  PathTemplate,
  PatternError,
  compile,
  match,
  parse,
  pathToRegexp,
  tokensToFunction,
  tokensToRegexp,
} from 'polaris-router/path';
import morePatternCases from '../cases/more-patterns.json';
import patternCases from '../cases/patterns.json';
import { holds, joined, list, paths, patterns, pick } from '../support/random';

const key = (name, more) => ({
  name,
  prefix: '/',
  delimiter: '/',
  optional: false,
  repeat: false,
  pattern: '[^/]+?',
  ...more,
});

describe('pathToRegexp', () => {
  test('fills keys that line up with its groups', () => {
    const keys = [];
    const regexp = pathToRegexp('/:a/(\\d+)/:rest*.:ext?', keys);
    expect(regexp.exec('/x/1/b/c.js').slice(1)).toEqual(['x', '1', 'b/c', 'js']);
    expect(keys).toEqual([
      key('a'),
      key(0, { pattern: '\\d+' }),
      key('rest', { prefix: '', optional: true, repeat: true }),
      key('ext', { prefix: '.', optional: true, pattern: '[^/.]+?' }),
    ]);
  });

  test('takes RegExps and arrays', () => {
    const keys = [];
    expect(pathToRegexp(/^\/(?=(a))(?<b>\w)/gi, keys)).toEqual(/^\/(?=(a))(?<b>\w)/i);
    expect(
      pathToRegexp(['/:c', /^\/x\/(y)\1/], keys)
        .exec('/x/yy')
        .slice(1),
    ).toEqual([undefined, 'y']);
    expect(keys.map(({ name }) => name)).toEqual([0, 'b', 'c', 0]);
    expect(pathToRegexp([]).test('/')).toBe(false);
    expect(() => pathToRegexp([/\p{L}/u])).toThrow('cannot join an array');
    expect(() => pathToRegexp('/', { end: false })).toThrow('options come third');
  });
});

describe('parse', () => {
  test('gives text, parameters, groups, choices and regex', () => {
    expect(parse('/u/:id{/edit}(?:a|b)\\d')).toEqual([
      '/u',
      { type: 'parameter', ...key('id') },
      { type: 'group', tokens: ['/edit'], min: 0, max: 1, greedy: true },
      { type: 'choice', options: [['a'], ['b']] },
      { type: 'regex', pattern: '\\d' },
    ]);
    expect(() => parse('/:x((a)\\1)')).toThrow(PatternError);
  });

  test.each([...patternCases, ...morePatternCases].filter(({ path }) => typeof path === 'string'))(
    'tokens of $path give its RegExp',
    ({ path }) => {
      const [direct, viaTokens] = [[], []];
      const tokens = parse(path);
      expect(tokensToRegexp(tokens, viaTokens)).toEqual(pathToRegexp(path, direct));
      expect(viaTokens).toEqual(direct);
    },
  );

  test('tokens, RegExp and match agree on random patterns', async () => {
    await holds(
      600,
      [patterns.filter((path) => typeof path === 'string'), list(paths, 6, 6)],
      (pattern, inputs) => {
        let tokens;
        try {
          tokens = parse(pattern);
        } catch (error) {
          fc.pre(!(error instanceof PatternError));
          throw error;
        }
        const keys = [];
        const regexp = tokensToRegexp(tokens, keys);
        for (const input of inputs) {
          const groups = regexp.exec(input)?.slice(1);
          const expected =
            groups &&
            Object.fromEntries(
              groups.flatMap((value, i) => (value === undefined ? [] : [[keys[i].name, value]])),
            );
          const { params } = match(pattern, { decode: false })(input);
          expect(
            params &&
              Object.fromEntries(
                Object.entries(params).map(([name, value]) => [name, [value].flat().join('/')]),
              ),
          ).toEqual(expected);
        }
      },
    );
  });

  test('tokens can be written by hand', () => {
    expect(tokensToFunction(['/u', { type: 'parameter', ...key('id') }])({ id: 7 })).toBe('/u/7');
    expect(() => tokensToFunction([{ name: 'id' }])).toThrow('Unknown token');
  });
});

test.each([
  ['/A/:id', { sensitive: true }, '/a/1', false],
  ['/a', { strict: true }, '/a/', false],
  ['/a', { end: false }, '/a/b', { path: '/a', params: {} }],
  ['/a', { end: false }, '/ab', false],
  ['/a/', { end: false, strict: true }, '/a/b', { path: '/a/', params: {} }],
  ['/:id(\\d+)', { start: false }, '/a/1', { path: '/1', params: { id: '1' } }],
  [
    ':sub.example.:tld',
    { delimiter: '.' },
    'a.example.com',
    { path: 'a.example.com', params: { sub: 'a', tld: 'com' } },
  ],
  [':sub.example.com', { delimiter: '.' }, 'a.b.example.com', false],
  [
    ':sub+.example.com',
    { delimiter: '.' },
    'a.b.example.com',
    { path: 'a.b.example.com', params: { sub: 'a.b' } },
  ],
  ['/*', { endsWith: '?#' }, '/a/b?c#d', { path: '/a/b', params: { 0: 'a/b' } }],
  ['/a', { endsWith: [';v='] }, '/a/;v=1', { path: '/a/', params: {} }],
  ['/a-:b?', { prefixes: '-' }, '/a', { path: '/a', params: {} }],
  ['/a/:b?/c', { prefixes: '' }, '/a/c', false],
  ['/:a', { decode: false }, '/%41', { path: '/%41', params: { a: '%41' } }],
  [
    '/*a',
    { decode: (value) => `<${value}>` },
    '/x/y',
    { path: '/x/y', params: { a: ['<x>', '<y>'] } },
  ],
  ['/:a*', { syntax: 'express4' }, '/x/y', { path: '/x/y', params: { a: 'x', 0: '/y' } }],
  [
    '/:a',
    { syntax: 'express4', start: false, endsWith: ';' },
    'x/y;z',
    { path: '/y', params: { a: 'y' } },
  ],
  ['/a{/:b}', { syntax: 'express5' }, '/a/x', { path: '/a/x', params: { b: 'x' } }],
  [['/a', '/:b'], {}, '/x', { path: '/x', params: { b: 'x' } }],
])('match(%j, %j) at %s', (path, options, input, expected) => {
  expect(match(path, options)(input)).toEqual(expected);
  expect(pathToRegexp(path, null, options).exec(input)?.[0]).toBe(expected.path);
});

test('an option that cannot apply is refused', () => {
  expect(() => match('/', { delimiter: '::' })).toThrow('one character');
  expect(() => match('/', { syntax: 'express4', delimiter: '.' })).toThrow('does not apply');
  expect(() => match('/', { syntax: 'express5', prefixes: '-' })).toThrow('does not apply');
});

describe('compile', () => {
  test.each(
    [
      ['/u/:id/:tab?', { id: 0 }, '/u/0'],
      ['/u/:id', { id: 'a/b?c#d' }, '/u/a%2Fb%3Fc%23d'],
      ['/:rest*', { rest: [] }, '/'],
      ['/:rest+', { rest: ['a', 1] }, '/a/1'],
      ['/:rest+', { rest: 'a/b' }, '/a%2Fb'],
      ['/f/*', { 0: ['a', 'b'] }, '/f/a/b'],
      ['/f/*path', { path: ['a b', 'c'] }, '/f/a%20b/c'],
      ['/café{/:id}', {}, '/caf%C3%A9'],
      ['/a(/:id)?', { id: 1 }, '/a/1'],
      ['/ab+c?', {}, '/ab'],
      ['//:host/a', { host: 'h' }, '//h/a'],
      ['/a|/b/:id', { id: 1 }, '/b/1'],
      ['/:mail(.+@.+)', { mail: 'a b@c' }, '/a%20b@c'],
      ['/:constructor?', {}, '/'],
      ['/reports/:year?.csv', {}, '/reports.csv'],
      ['/reports/:year?.csv', { year: 1 }, '/reports/1.csv'],
      ['/:name?.csv', {}, '/.csv'],
      ['/*/:name?.csv', { 0: ['a', 'b'] }, '/a/b/.csv'],
      ['/:id/:tab?.:format?', { id: 7, format: 'csv' }, '/7.csv'],
      ['/:id(\\d+)-:name', { id: 1, name: 'a-b' }, '/1-a-b'],
      ['/:a...:b', { a: '1.0', b: '1.1' }, '/1.0...1.1'],
      ['/api{*splat}', { splat: ['', 'x'] }, '/api/x'],
      ['/a{-:b}+', { b: ['x', 'y'] }, '/a-x-y'],
      ['/:a([a-z ]+)/:b(\\p{L}+)', { a: 'a b', b: 'ü' }, '/a%20b/%C3%BC'],
      ['/a/:b', { b: 'x y' }, '/a/x+y', { encode: (value) => value.replace(' ', '+') }],
      ['/:a(\\d+)', { a: '../x' }, '/../x', { encode: false, validate: false }],
      [':sub+.example.com', { sub: ['a', 'b'] }, 'a.b.example.com', { delimiter: '.' }],
      ['/a{/:b}{/:c}', { c: 1 }, '/a/1', { syntax: 'express5' }],
      ['/:a/:b?', { a: 1 }, '/1', { syntax: 'express4' }],
      ['/:a*', { a: 'x', 0: ['', 'y'] }, '/x/y', { syntax: 'express4' }],
      ['/:a*', { a: 'x' }, '/x', { syntax: 'express4' }],
    ].map((row) => [...row, undefined].slice(0, 4)),
  )('%s with %j', (pattern, params, expected, options) => {
    expect(compile(pattern, options)(params)).toBe(expected);
  });

  test.each(
    [
      ['/:id', {}, '"id" is missing'],
      ['/:id', { id: '' }, '"id" must match'],
      ['/:id', { id: NaN }, '"id" must be a string or a finite number'],
      ['/:id', { id: ['a', 'b'] }, '"id" is an array'],
      ['/:id', { id: '\ud800' }, '"id" is not well-formed'],
      ['/:id(\\d+)', { id: 'x' }, '"id" must match \\d+'],
      ['/:a(\\p{L}+)', { a: '€' }, '"a" must match \\p{L}+, but'],
      ['/:a+', { a: 'x/../y' }, '"a" would make a ".." segment', { keepSlashes: true }],
      ['/*', { 0: '/host' }, '"0" would make the path begin with "//"', { keepSlashes: true }],
      [
        '/*',
        { 0: 'a/b?c' },
        '"0" would add a segment or a query',
        { keepSlashes: true, encode: false },
      ],
      ['/:ids(\\d+)+', { ids: '1/x' }, '"ids" must match', { keepSlashes: true }],
      ['/:ids(\\d+)+', { ids: [1, 'x'] }, '"ids" must match'],
      ['/a{/:b/:c}', { b: 1 }, '"c" is missing'],
      ['/a/:b', { b: '..' }, '"b" would make a ".." segment'],
      ['/a/.:b(.*)', { b: '.' }, '"b" would make a ".." segment'],
      ['/*rest', { rest: ['a', '.', 'b'] }, '"rest" would make a "." segment'],
      ['/*rest', { rest: ['', 'host'] }, '"rest" would make the path begin with "//"'],
      ['/:a(.*)/host', { a: '' }, '"a" would make the path begin with "//"'],
      ['/:lang?{-:region}/:page', { page: 'host' }, '"page" would make the path begin with "//"'],
      ['/{:lang}/:page', { page: 'host' }, 'begin with "//"', { syntax: 'express5' }],
      ['/ftp(?!/secret)/:file', { file: 'secret' }, 'check "file"'],
      ['/[0-9]', {}, 'Cannot build [0-9]'],
      ['/:a', { a: 'x?y' }, '"a" would add a segment or a query', { encode: false }],
      ['/:a', { a: '\\host' }, '"a" would add a segment', { encode: false }],
      ['/:a', { a: '%2E%2e' }, '"a" would make', { encode: false }],
      [':a.example.com', { a: 'x.y' }, '"a" would add a segment', { delimiter: '.' }],
    ].map((row) => [...row, undefined].slice(0, 4)),
  )('%s refuses %j', (pattern, params, message, options) => {
    expect(() => compile(pattern, options)(params)).toThrow(message);
    expect(new PathTemplate(pattern, options).expand(params)).toBeNull();
  });

  test('match gives back what compile was given', async () => {
    const value = fc
      .oneof(
        fc.string({ unit: 'binary', minLength: 1 }),
        fc.string({ unit: pick(...'/.%?#-\\ 2F'), minLength: 1 }),
      )
      .filter((text) => text !== '.' && text !== '..');
    const record = fc.record({ a: value, b: value, rest: list(value, 1, 3) });
    const shapes = pick(
      ['polaris', '/u/:a/:b?', ['a', 'b']],
      ['polaris', '/u/:a/:b?', ['a']],
      ['polaris', '/é/:a/x-:b/*rest', ['a', 'b', 'rest']],
      ['polaris', 'https://:a/:b+', ['a', 'b']],
      ['express4', '/:a/v/:b', ['a', 'b']],
      ['express5', '/:a{/x/*rest}', ['a', 'rest']],
    );
    await holds(1500, [shapes, record], ([syntax, pattern, names], all) => {
      const params = Object.fromEntries(names.map((name) => [name, all[name]]));
      expect(match(pattern, { syntax })(compile(pattern, { syntax })(params)).params).toEqual(
        params,
      );
    });
  });
});

describe('keepSlashes', () => {
  test.each([
    ['polaris', '/docs/:page+', '/docs/a%20b/c'],
    ['polaris', '/docs/:page+', '/docs/a%2F%2Fb'],
    ['polaris', '/:id/*', '/a%2Fb/c%3F/d/'],
    ['polaris', '/:a([^/]+)/:b(.+@.+)', '/x%2Fy/a/b@c'],
    ['polaris', '/:ids(\\d+)+', '/1/2'],
    ['polaris', '/a/*/', '/a/b'],
    ['express4', '/:name*', '/a/b//'],
    ['polaris', '/a.:ext+', '/a.tar.gz'],
    ['polaris', '/a(/:id)?', '/a/x%2Fy'],
    ['polaris', '/*path', '/a%2Fb/c'],
    ['express4', '/:name*', '/a%2Fb/c/d'],
    ['express4', '/:name*', '/a'],
    ['express4', '/:a(.*)', '/a/b'],
    ['express5', '/api{*splat}', '/api/a%2Fb/c'],
  ])('%s %s builds %s from its own params', (syntax, pattern, path) => {
    const { params } = match(pattern, { syntax })(path);
    expect(compile(pattern, { syntax, keepSlashes: true })(params)).toBe(path);
  });

  test('the params of any path build a path with the same params', async () => {
    const shapes = pick(
      ...['/d/:a+', '/d/:a/:b*', '/d/*', '/d/*a', '/d{/:a}*', '/d/:a(.+)'].map((p) => [
        'polaris',
        p,
      ]),
      ...['/d/:a*', '/d/*'].map((p) => ['express4', p]),
      ...['/d/*a', '/d/:a{/*b}'].map((p) => ['express5', p]),
    );
    const rest = joined(['a', 'b.c', '/', '/', '%2F', '%25', '%20', '%3F', '%C3%A9', '@'], 6);
    await holds(500, [shapes, rest], ([syntax, pattern], tail) => {
      const read = match(pattern, { syntax });
      const { params } = read(`/d/${tail}`);
      fc.pre(params !== undefined);
      expect(read(compile(pattern, { syntax, keepSlashes: true })(params)).params).toEqual(params);
    });
  });
});

test('encode and decode get the key of each value', () => {
  const pattern = '/:a/(\\d+)/*b';
  const keys = [];
  pathToRegexp(pattern, keys);
  const [decode, encode] = [jest.fn((value) => value), jest.fn((value) => value)];
  compile(pattern, { encode })(match(pattern, { decode })('/x/1/y/z').params);
  const calls = [
    ['x', keys[0]],
    ['1', keys[1]],
    ['y', keys[2]],
    ['z', keys[2]],
  ];
  expect(decode.mock.calls).toEqual(calls);
  expect(encode.mock.calls).toEqual(calls);
  const named = (value, { name }) => `${name}=${value}`;
  expect(match(['/:a/b', /^\/(?<c>.)$/], { decode: named })('/x').params).toEqual({ c: 'c=x' });
});

test.each([
  ['https://example.com:8443/:id', 'https://example.com:8443/7', { id: '7' }],
  ['https://:host:8443/:id', 'https://a.test:8443/7', { host: 'a.test', id: '7' }],
  ['http://[::1]:8443/:id', 'http://[::1]:8443/7', { id: '7' }],
  ['//10.0.0.1:8443', '//10.0.0.1:8443', {}],
  ['localhost:8443/:0', 'localhost:8443/7', { 0: '7' }],
  ['http://a:1/x|http://b:8443/:id', 'http://b:8443/7', { id: '7' }],
])('%s has a port', (pattern, url, params) => {
  const template = new PathTemplate(pattern);
  expect(template.extract(url)).toEqual(params);
  expect(template.expand(params)).toBe(url);
  for (const other of ['.other.test', ':8444', ''])
    expect(template.extract(url.replace(':8443', other))).toBeNull();
});

test('PathTemplate works on whole URLs', () => {
  const template = new PathTemplate('https://:host/:path*');
  expect(template.parameterNames).toEqual(['host', 'path']);
  expect(template.expand({ host: 'example.com', path: ['a', 'b'] })).toBe(
    'https://example.com/a/b',
  );
  expect(template.expand({ host: 'example.com' })).toBe('https://example.com');
  expect(template.extract('https://example.com/a/b')).toEqual({ host: 'example.com', path: 'a/b' });
  expect(template.extract('ftp://example.com')).toBeNull();
  expect(template.extract('https://example.com/%z')).toBeNull();
  expect(template.regex.test('https://example.com')).toBe(true);
});

test('polaris-router/path bundles for a browser and runs without Node', () => {
  const { outputFiles } = buildSync({
    entryPoints: ['src/path.ts'],
    bundle: true,
    platform: 'browser',
    globalName: 'path',
    write: false,
  });
  expect(runInNewContext(`${outputFiles[0].text}; path.match('/:a-:b')('/x-y').params.b`)).toBe(
    'y',
  );
});
