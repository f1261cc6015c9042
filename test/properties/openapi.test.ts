import fc from 'fast-check';
import { Router, guard } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { validate } from 'polaris-router/validate';
import { operationsOf, validatedWriter } from '../contract/openapi/valid';
import { dispatch, pass } from '../support/express';
import { declare, enough, holds, list, paths, patterns, pick } from '../support/random';
import { PLAIN, trees } from '../support/trees';
import { captureWarnings } from '../support/warnings';

const write = validatedWriter();
captureWarnings();

const VALUES = ['a', 'b', 'ab', '1', '42', 'a-b', 'a.b', 'é', 'a/b', 'Z z'];

const sentPaths = paths.map((path) => path.replace(/\/+/g, '/').replaceAll('é', '%C3%A9'));

const leaves = fc.record({
  kind: pick('get', 'get', 'get', 'get', 'post', 'all', 'use', 'guard'),
  path: fc.oneof(pick(...PLAIN), patterns),
  isDescribed: fc.boolean(),
});
const options = fc.record({
  order: pick('specificity', 'specificity', 'registration'),
  syntax: pick('polaris', 'polaris', 'express4', 'express5'),
  acrossMounts: fc.boolean(),
  mergeParams: fc.boolean(),
  strict: pick(false, false, true),
});
const mountPaths = pick(
  '/',
  '/a',
  '/b',
  '/a/b',
  '/:x',
  '/:m(\\d+)',
  '/a{/b}',
  ['/a', '/b/:y'],
  /^\/ab/,
);

/** Middleware that requires the query parameter `name`, and notes that it has run. */
function requiring(name) {
  const input = () => ({ properties: { [name]: {} }, required: [name] });
  const check = () => ({ value: { [name]: true } });
  return validate({ query: { '~standard': { validate: check, jsonSchema: { input } } } });
}

/** Each route answers with its number. */
function build({ options, layers }, counter) {
  const router = Router(options);
  for (const { kind, path, inner, isDescribed } of layers) {
    const id = String(counter.next++);
    const notes = isDescribed ? [operation({ summary: id })] : [];
    // The name shows which row of `routes()` is this route's.
    const answer = Object.defineProperty((req, res) => res.end(id), 'name', { value: id });
    if (inner) declare(router, 'use', path, build(inner, counter));
    else if (kind === 'use') declare(router, 'use', path, pass);
    else if (kind === 'guard') declare(router, 'get', path, guard(pass));
    else declare(router, kind, path, notes, requiring(id), answer);
  }
  return router;
}

function fits({ anyOf, pattern = '' }, value) {
  return anyOf ? anyOf.some((each) => fits(each, value)) : new RegExp(pattern, 'u').test(value);
}

/** As a client makes it; undefined if a parameter takes none of the values. */
function urlFrom({ path, operation }, values) {
  const chosen = (operation.parameters ?? [])
    .filter((each) => each.in === 'path')
    .map(({ schema }, i) => [...values.slice(i), ...VALUES].find((value) => fits(schema, value)));
  if (chosen.includes(undefined)) return undefined;
  return path.replace(/\{.*?\}/g, () => encodeURIComponent(chosen.shift()));
}

/** Each route requires its own number in the query, so an operation shows whose it is. */
const idOf = ({ operation }) => operation.parameters.find((each) => each.in === 'query').name;

function matches({ path }, url) {
  const source = path.replace(/[.*+?^$()|[\]\\]/g, '\\$&').replace(/\{.*?\}/g, '.*');
  const template = new RegExp(`^${source.replace(/\/$/, '')}/?$`, 'i');
  // An empty wildcard leaves only its slash.
  return template.test(url) || template.test(`${url}/`);
}

test('the document tells the truth about random trees of routers', async () => {
  const counts = { own: 0, other: 0, listed: 0, gaps: 0 };
  const arbitraries = [
    trees(leaves, mountPaths, options),
    list(pick(...VALUES), 4, 4),
    list(sentPaths, 12, 12),
  ];
  await holds(400, arbitraries, async (tree, values, urls) => {
    const router = build(tree, { next: 0 });
    const document = write(router);
    const operations = operationsOf(document);
    const isGap = (id) =>
      router
        .routes()
        .filter(({ handlers }) => handlers.includes(id))
        .some(({ pattern }) => document.gaps.some((gap) => gap.includes(` ${pattern}: `)));

    for (const each of operations) {
      const url = urlFrom(each, values);
      if (url === undefined) continue;
      const { body: id, error } = await dispatch(router, each.method, url);
      // Two parameters with nothing between them can split an escape.
      if (error instanceof URIError) continue;
      // A mount with several forms can take a value for itself.
      if (id === undefined && isGap(idOf(each))) continue;
      const isListed = operations.some((other) => idOf(other) === id && matches(other, url));
      expect({ url, id, isTold: isListed || isGap(id) }).toEqual({ url, id, isTold: true });
      counts[id === idOf(each) ? 'own' : 'other']++;
    }
    for (const [i, url] of urls.entries()) {
      const method = i % 4 === 0 ? 'POST' : 'GET';
      const { body: id } = await dispatch(router, method, url);
      if (id === undefined) continue;
      const isListed = operations.some((each) => idOf(each) === id);
      expect({ url, id, isTold: isListed || isGap(id) }).toEqual({ url, id, isTold: true });
      counts[isListed ? 'listed' : 'gaps']++;
    }
  });
  expect(counts.own).toBeGreaterThan(enough(1000));
  expect(counts.other).toBeGreaterThan(enough(10));
  expect(counts.listed).toBeGreaterThan(Math.max(enough(300), counts.gaps));
});
