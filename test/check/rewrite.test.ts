import fc from 'fast-check';
import request from 'supertest';
import { Router } from '../../src';
import { syntaxChanges } from '../../src/check/syntax-changes';
import { registryOf } from '../../src/router/registry/mounts';
import { dispatch, echoParams, express4, express5 } from '../support/express';
import { declare, enough, holds, joined, list, pick } from '../support/random';

function findingFor(pattern, verb = 'get', options = {}) {
  const router = Router({ syntax: 'express4', ...options });
  if (!declare(router, verb, pattern, echoParams)) return undefined;
  return syntaxChanges(registryOf(router), 'express5')[0];
}

test.each([
  ['*', '/{*splat}'],
  ['/files/*', '/files/{*splat}'],
  ['/:splat/*', '/:splat/{*splat_}'],
  ['/:file.:ext?', '/:file{.:ext}'],
  ['/:a-:b?', '/:a-{:b}'],
  ['/wow!', '/wow\\!'],
  // Node-RED
  ['/context/:scope(node|flow)/:id', ['/context/node/:id', '/context/flow/:id']],
  ['/:id/branches/remote/*/status', '/:id/branches/remote/{*splat}/status'],
  // Verdaccio
  ['/:package/:_rev?/:revision?', '/:package{/:_rev}{/:revision}'],
  ['/-/all(/since)?', '/-/all{/since}'],
  // express-pouchdb
  ['/:db/:id(*)', '/:db/{*id}'],
  ['/:db/_design/:id/_show/:func*', '/:db/_design/:id/_show/:func{/*splat}'],
])('%s is rewritten as %s', (pattern, rewrite) => {
  expect(findingFor(pattern).rewrite).toEqual(rewrite);
});

test.each(['/:id(\\d+)', '/ab+c', '/a|/b', '/:name(\\w+)?', '/x(?!admin):page'])(
  '%s has no rewrite, and the message says what to do',
  (pattern) => {
    const finding = findingFor(pattern);
    expect(finding).not.toHaveProperty('rewrite');
    expect(finding.message).toContain('Use a RegExp');
  },
);

test.each([
  [
    '/files/*',
    'req.params[0] becomes req.params.splat, an array',
    '/files/a/b',
    { splat: ['a', 'b'] },
  ],
  ['/:id(*)', 'req.params.id becomes an array', '/', {}],
  ['/:type(json|xml)', 'req.params.type is gone', '/xml', {}],
  ['/users/:id?', 'req.params keeps its names', '/users/7', { id: '7' }],
  ['*', '/x/y gives {"0":"/x/y"} now, and then {"splat":["x","y"]}', '/x/y', { splat: ['x', 'y'] }],
])('the message for %s says: %s', async (pattern, sentence, path, params) => {
  const { message, rewrite } = findingFor(pattern);
  expect(message).toContain(sentence);
  await request(express5().get(rewrite, echoParams)).get(path).expect(200, params);
});

const PIECES = [
  ...['/a', '/b', '/:p', '/:o?', '/*', '*', '/:w(*)', '/:s*', '.:e?', '-:d', '/(a|b)', '(/b)?'],
  ...['/:c(a|b)', '/', '/?', 'b?', '.b', '/:n(\\d+)', '/[ab]', '/:r(.+)', '-:m?', '/A'],
];
const urls = joined(['/a', '/a', '/b', '/b', '/1', '/A', '/', '.b', '-a', 'b', '.'], 5).map(
  (path) => `/${path}`.replace(/\/+/g, '/'),
);

test('on Express 5 a rewrite matches the URLs that its pattern matches on Express 4', async () => {
  let matched = 0;
  const options = fc.record({ strict: fc.boolean(), caseSensitive: fc.boolean() });
  await holds(
    600,
    [joined(PIECES, 3, 1), pick('get', 'use'), options, list(urls, 40, 40)],
    async (pattern, verb, options, paths) => {
      const rewrite = findingFor(pattern, verb, options)?.rewrite;
      if (rewrite === undefined) return;
      const end = (req, res) => res.end();
      const before = express4.Router(options)[verb](pattern, end);
      const after = express5.Router(options)[verb](rewrite, end);
      for (const path of paths) {
        const { ended } = await dispatch(before, 'GET', path);
        expect([path, (await dispatch(after, 'GET', path)).ended]).toEqual([path, ended]);
        matched += Number(ended);
      }
    },
  );
  expect(matched).toBeGreaterThan(enough(1000));
});
