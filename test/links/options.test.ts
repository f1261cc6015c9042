import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Router, named } from 'polaris-router';
import request from 'supertest';
import { answering, express4, express5 } from '../support/express';
import { scratchProject } from '../support/package';

const ok = answering('ok');
const router = Router().get('/a', named('it'), ok).get('/', named('home'), ok);
const link = (options) => router.url('it', {}, options);

const cycle = { a: [] };
cycle.a.push(cycle);

test.each([
  [{ hash: 'a b#"/' }, '/a#a%20b%23%22%2F'],
  [{ hash: '', query: '' }, '/a'],
  [{ base: '/app', query: 'b=1', hash: 'top' }, '/app/a?b=1#top'],
  [{ base: '/' }, '/a'],
  [{ base: '/é "x"/%41/' }, '/%C3%A9%20%22x%22/%41/a'],
  [{ base: 'https://example.com/app/' }, 'https://example.com/app/a'],
  [{ base: 'http://[::1]:8080' }, 'http://[::1]:8080/a'],
  [{ query: '?flag&a=%41+b,c' }, '/a?flag&a=%41+b,c'],
  [{ query: 'a=#"<% é' }, '/a?a=%23%22%3C%25%20%C3%A9'],
  [{ query: new URLSearchParams('a=1&b=2&a=3') }, '/a?a=1&b=2&a=3'],
  [{ query: new Map(Object.entries({ a: [1, 2], b: null, c: 'x y' })) }, '/a?a=1&a=2&c=x+y'],
  [{ query: { f: new Map([['size', 2]]), g: { h: undefined } } }, '/a?f%5Bsize%5D=2'],
  [{ query: { a: ['x'], b: [] } }, '/a?a=x'],
])('%j gives %s', (options, expected) => {
  expect(link(options)).toBe(expected);
});

test('the root keeps its slash behind a base', () => {
  expect(router.url('home', {}, { base: '/app' })).toBe('/app/');
});

test.each([
  ...['', 'app', 'example.com/app', 'javascript:alert(1)', 'ftp://example.com', 'https:/a'].map(
    (base) => [{ base }, 'begins with neither'],
  ),
  ...['//example.com', '/a//b', '/a/..', 'https://example.com/%2e'].map((base) => [
    { base },
    'an empty or a dot segment',
  ]),
  ...['https://', 'https:///a', 'https://a"b', 'https://a:port'].map((base) => [
    { base },
    'its host or port',
  ]),
  [{ base: '/\\example.com' }, 'a backslash'],
  [{ base: '/\t/example.com' }, 'a control character'],
  [{ base: '/a?b' }, 'a query or a fragment'],
  [{ base: 'https://example.com#' }, 'a query or a fragment'],
  [{ base: 'https://user:secret@example.com' }, /^(?!.*secret).*credentials/],
  [{ base: 7 }, 'not a string'],
  [{ hash: {} }, 'hash must be a string'],
  [{ hash: '\ud800' }, 'hash is not well-formed'],
  [{ query: [['a', '1']] }, 'query must be'],
  [{ query: new Set(['a']) }, 'query must be'],
  [{ query: new Map([[{}, 1]]) }, 'the keys of a Map'],
  [{ query: { a: { b: new Date(0) } } }, '"a[b]" must be'],
  [{ query: { a: ok } }, '"a" must be'],
  [{ query: cycle }, '"a[0]" contains itself'],
  [{ query: { a: [[[[[[1]]]]]] } }, 'nested more than 5 deep'],
  [{ query: { a: { 3: 'x' } } }, 'would be read as an array'],
  [{ query: { a: { 'b]': 1 } } }, 'would not be read back'],
  [{ query: { a: { '': 1 } } }, 'would not be read back'],
  [{ query: JSON.parse('{"a":{"__proto__":1}}') }, 'would not be read back'],
])('refuses %p', (options, message) => {
  expect(() => link(options)).toThrow(TypeError);
  expect(() => link(options)).toThrow(message);
});

describe.each([
  ['Express 4', () => express4(), true],
  ['Express 5', () => express5(), false],
  ['Express 5, extended', () => express5().set('query parser', 'extended'), true],
])('the parser of %s', (_, makeApp, isExtended) => {
  const echo = Router().get('/a', named('it'), (req, res) =>
    res.json({ query: req.query, link: echo.url('it', {}, { query: req.query, req }) }),
  );
  const client = request(makeApp().use(echo));

  test.each([
    'f[size]=2',
    'a=1&a=2&b=&c&d=%26%3D+%2B',
    'a[]=1',
    'a[]=1&f[b][]=2&f[c]=3&f[c]=4',
    'a[0][b]=1&a[0][c]=2&a[1][b]=3',
    'a[0][0]=1&a[0][1]=2&a[1][0]=3',
    'a=1&a[b]=2',
    'a[b.c]=1&a[>%3D]=2&a[%26 é]=3&a[constructor]=4&a[0]=5',
    'a[b[c]]=1&d[e=2&f]=3',
    '[[a]][b]=1',
    'a[5000]=1',
    'a[b][c][d][e][f][g][h]=1',
    Array.from({ length: 30 }, (_, i) => `a=${i}`).join('&'),
  ])('gets req.query back from ?%s', async (search) => {
    const first = await client.get(`/a?${search}`).expect(200);
    const second = await client.get(first.body.link).expect(200);
    expect(second.body).toEqual(first.body);
  });

  test('gets what a program gives', async () => {
    const shared = { c: ['1'] };
    const flat = { 'x y': ['1', '2'], z: '' };
    const query = isExtended ? { ...flat, a: [shared, shared, '2'], one: ['1'] } : flat;
    expect((await client.get(link({ query }))).body.query).toEqual(query);
  });
});

test.concurrent.each([
  ['4', 'types-express4'],
  ['5', '@types/express'],
])('the options compile against @types/express %s', async (major, name) => {
  const manifest = require.resolve(`${name}/package.json`);
  expect(JSON.parse(readFileSync(manifest, 'utf8')).version[0]).toBe(major);
  const core = require.resolve('@types/express-serve-static-core/package.json', {
    paths: [dirname(manifest)],
  });
  const project = scratchProject();
  project.write({
    'links.ts': `
      import type { Request } from 'express';
      import { Router, routeName, type LinkOptions, type UrlOptions } from 'polaris-router';
      declare const req: Request;
      const router = Router();
      export const withPage = (options: UrlOptions): UrlOptions => ({ query: { ...options.query, page: 2 } });
      const queries: LinkOptions['query'][] = [
        'b=1',
        new URLSearchParams('b=1'),
        new Map([['b', [1, 2]]]),
        { ...req.query, f: { size: [2] }, rows: [{ a: true }] },
      ];
      router.url('it', {}, { query: req.query, req, hash: routeName(req), base: '/app' });
      router.get('/', (req) => router.url('it', {}, { query: req.query }));
      // @ts-expect-error
      router.url('it', {}, { query: { at: new Date() } });
      // @ts-expect-error
      router.url('it', {}, { query: 7 });`,
  });
  const paths = {
    express: [join(dirname(manifest), 'index.d.ts')],
    'express-serve-static-core': [join(dirname(core), 'index.d.ts')],
  };
  expect(await project.typeErrors(['links.ts'], { paths })).toBe('');
});
