import fc from 'fast-check';
import { match } from 'polaris-router/path';
import { doubtAbout } from '../../src/pattern/syntax/doubts';
import { DEFAULT_READ_OPTIONS } from '../../src/pattern/syntax/options';
import morePatternCases from '../cases/more-patterns.json';
import patternCases from '../cases/patterns.json';
import { holds, joined } from '../support/random';

const doubt = (pattern, options) => doubtAbout(pattern, { ...DEFAULT_READ_OPTIONS, ...options });

test('a warning shows the problem, the pattern with a caret, and the mend', () => {
  expect(doubt('/at/12:30')).toBe(
    ':30 is a parameter named 30, not text\n\n  /at/12:30\n        ^\n\nFor the text, write \\:30',
  );
  expect(doubt('/\x1b/12:30')).toContain('  /\\u001b/12:30\n            ^');
});

test.each([
  ['/Products(:id)', '(:id)', '\\(:id\\)', '/Products(1)', { id: '1' }],
  ["/Items(':id')/Name", "(':id')", "\\(':id'\\)", "/Items('a')/Name", { id: 'a' }],
  ['/Items(a=:a(\\d+))', '(a=:a(\\d+))', '\\(a=:a(\\d+)\\)', '/Items(a=1)', { a: '1' }],
  ['/customers/:id:mutate', ':mutate', '\\:mutate', '/customers/12:mutate', { id: '12' }],
  ['//:host:port/a', ':port', '\\::port', '//h:1/a', { host: 'h', port: '1' }],
  ['/at/12:30', ':30', '\\:30', '/at/12:30', {}],
  ['/at/9:30pm', ':30pm', '\\:30pm', '/at/9:30pm', {}],
  ['/at/:hour(\\d+):00', ':00', '\\:00', '/at/9:00', { hour: '9' }],
  ['/auth*splat', '*splat', '{*splat}', '/auth/a', { splat: ['', 'a'] }],
  ['/static*filepath', '*filepath', '/*filepath', '/static/a', { filepath: ['a'] }],
  ['/a*path', '*path', '(.*)path', '/abpath', { 0: 'b' }],
  ['/orgs/:org-id', '-id', '\\-id', '/orgs/a-id', { org: 'a' }],
  ['/u/:user-name/x', '-name', '\\-name', '/u/a-name/x', { user: 'a' }],
  ['/:a(\\p{Letters})', '\\p{Letters}', '\\p{L}', '/x', { a: 'x' }],
])('%s is doubted at %s, and its mend works', (pattern, place, mend, url, params) => {
  const [, , , caret, , advice] = doubt(pattern).split('\n');
  expect(caret.indexOf('^') - 2).toBe(pattern.indexOf(place));
  expect(advice).toContain(mend);
  const mended = pattern.replace(place, mend);
  expect(doubt(mended)).toBeUndefined();
  expect(match(mended)(url).params).toEqual(params);
});

test('a hyphenated name is advised to take quotes', () => {
  expect(doubt('/:parent-org-id(\\d+)')).toContain(':"parent-org-id"');
});

test.each([
  ...['/:from-:to', '/:name-info', '/:userId-name', '/:"org-id"', '/:a-id-list', '/v:version'],
  ...['/a(/:id)?', '/a(:id)?', '/a(/:id)', '/a(.:format)', '/(:id)', '/a(b|:c)', '/a(?:b:c)'],
  ...['/:n(\\d+):unit', '/:a:b(\\d+)', '/:a::b', '/:0/:1', '/:t(12:30)', '/[1:2]', '/a(?:30)'],
  ...['https://example.com:8443/:id', 'http://[::1]:80/a', 'https://:host:8080', 'localhost:80'],
  ...['/a*b.js', '/:dir*path', '/(a*path)', '/[a-z]*path', '/\\d*path', '/:a(\\\\p{x})'],
  ...[...patternCases, ...morePatternCases].flatMap(({ path }) => (path.regexp ? [] : [path])),
])('%s is not doubted', (pattern) => {
  expect(() => match(pattern)).not.toThrow();
  expect(doubt(pattern)).toBeUndefined();
});

test.each(['/auth*splat', '/at/12:30', '/a{/:id}'])('%s is not doubted in express5', (pattern) => {
  expect(doubt(pattern, { syntax: 'express5' })).toBeUndefined();
});

describe('in express4', () => {
  const syntax = 'express4';

  test.each([
    ['/files/*path', '/files/*', { '/files/a/b': { 0: 'a/b' } }],
    ['*splat', '*', { '/a': { 0: '/a' } }],
    ['/{*splat}', '/*', { '/': { 0: '' }, '/a': { 0: 'a' } }],
    ['/a{/*rest}', '/a(?:/*)?', { '/a': {}, '/a/b/c': { 0: 'b/c' } }],
    ['/a{/:id}', '/a/:id?', { '/a': {}, '/a/1': { id: '1' } }],
    ['/:file{.:ext}', '/:file.:ext?', { '/a': { file: 'a' }, '/a.b': { file: 'a', ext: 'b' } }],
    ['/a{/b{/:c}}', '/a(?:/b/:c?)?', { '/a': {}, '/a/b': {}, '/a/b/1': { c: '1' } }],
    ['/{v:n}', '/(v:n)?', { '/': {}, '/v1': { n: '1' } }],
  ])("%s is Express 5's, and the advice is %s", (pattern, mended, answers) => {
    expect(doubt(pattern, { syntax }).split('\n').at(-1).split(' ')[1]).toBe(mended);
    expect(doubt(mended, { syntax })).toBeUndefined();
    for (const [url, params] of Object.entries(answers))
      expect(match(mended, { syntax })(url).params).toEqual(params);
  });

  test.each([
    ...['*', '/*', '/*.js', '/a*b', '/*css', '/ab*cd', '/:id(\\d{3})', '/a{2}', '/a{1,3}/:b'],
    ...['/:dir*path', '/*path.js', '/\\{:id\\}', '/{id}', '/[{/]', '/at/12:30', '/(a*path)'],
  ])('%s is not doubted', (pattern) => {
    expect(doubt(pattern, { syntax })).toBeUndefined();
  });
});

test('no pattern that can be read makes it throw', async () => {
  const pieces = [...'/:*?(){}[]|\\"-a1😀', ':a', ':"', '(?:', '(?<a>', '*"', '\\p{L}', '(:a)'];
  await holds(1500, [joined(pieces, 6)], (pattern) => {
    try {
      match(pattern);
    } catch {
      fc.pre(false);
    }
    expect(() => doubt(pattern)).not.toThrow();
  });
});
