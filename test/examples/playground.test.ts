import fc from 'fast-check';
import { once } from 'node:events';
import { Router, guard } from 'polaris-router';
import request from 'supertest';
import { bundleLibrary } from '../../examples/playground/bundle';
import { evaluate } from '../../examples/playground/evaluate';
import { versions } from '../support/express';
import { enough, holds, list, pick } from '../support/random';

let loadLibrary;
beforeAll(async () => {
  loadLibrary = new Function(`${await bundleLibrary()}; return loadLibrary;`)();
  jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
});

const FORM = { method: 'GET', url: '/a', syntax: 'polaris', order: 'specificity' };
const page = (routes, fields = {}) => evaluate({ ...FORM, routes, ...fields }, loadLibrary);

describe('what answers', () => {
  test('is the route behind a guard, and not the guard', async () => {
    const { answer, passed } = await page('GET /admin/* guard\nMOUNT /admin\n  GET /users', {
      url: '/admin/users',
      order: 'registration',
    });
    expect([answer.line.number, passed.map(({ number }) => number)]).toEqual([3, [1]]);
  });

  test('can be an ALL route', async () => {
    const { answer } = await page('ALL /health\nGET /*', { url: '/health' });
    expect(answer.line.text).toBe('ALL /health');
  });

  const refusal = (allow) => ({ by: 'router', status: 405, allow });
  test.each([
    ['POST', 'GET /a', refusal('GET, HEAD')],
    ['POST', 'MOUNT /\n  GET /a\nPUT /a', refusal('GET, HEAD, PUT')],
    ['POST', 'GET /* guard', { by: 'nobody' }],
    ['POST', 'OPTIONS /*', { by: 'nobody' }],
    ['POST', 'GET /a\nPOST /a next', { by: 'nobody' }],
    ['POST', 'POST /* guard\nPUT /a', refusal('PUT')],
    ['OPTIONS', 'GET /a', { by: 'router', status: 200, allow: 'GET, HEAD' }],
  ])(
    'to %s under methodNotAllowed, with %j, is the router or nobody',
    async (method, routes, expected) => {
      expect((await page(routes, { method, methodNotAllowed: 'on' })).answer).toEqual(expected);
    },
  );

  test.each(['', 'a', '/%z'])('is an error for the URL %j', async (url) => {
    expect((await page('GET /:a', { url })).answer).toMatchObject({ by: 'error', status: 400 });
  });
});

describe('a slip in a line', () => {
  test.each([
    ['GET /a GUARD', 'Write GUARD in lower case: guard.'],
    ['GET /a # home', 'A comment needs a line of its own'],
    ['GET /a next // home', 'A comment needs a line of its own'],
    ['re:/a/ # see /b', 'A comment needs a line of its own'],
    ['USE', 'USE needs a pattern'],
    ['MOUNT', 'MOUNT needs a pattern'],
    ['MOUNT /a guard', 'Remove "guard"'],
    ['GET /a next guard', '"next guard" follows the pattern'],
    ['GET /a /b', '"/b" follows the pattern'],
    ['GET next', 'next stands where the pattern belongs'],
    ['GET POST /a', 'POST stands where the pattern belongs'],
    ["GET '/a'", 'without quotes'],
    ['GET/a', 'GET/a is no HTTP method'],
    ['GET re:/a', 'Write a RegExp as'],
    ['  GET /a', 'Indent this line like line 1'],
  ])('is named: %s', async (text, message) => {
    const { errors, steps } = await page(`GET /other\n${text}`);
    expect(errors).toEqual([
      { line: expect.objectContaining({ number: 2 }), message: expect.stringContaining(message) },
    ]);
    expect(steps).toEqual([]);
  });

  test('that mounts a router leaves out the routes below it', async () => {
    const { answer } = await page('MOUNT /a GUARD\n  GET /a');
    expect(answer).toEqual({ by: 'nobody' });
  });

  test.each(['/a', 'get\t/a', 'GET /:"b c"', 'GET /:b([a ]+)', 'GET re:/^/a| b/i', 'GET *'])(
    'is not seen in %j',
    async (text) => {
      expect(await page(text)).toMatchObject({ errors: [], answer: { by: 'line' } });
    },
  );
});

test("the library's warnings show at their line, as often as the page is drawn", async () => {
  for (let i = 0; i < 2; i++) {
    expect((await page('GET /a\nGET /users/:user-id')).warnings).toEqual([
      {
        line: expect.objectContaining({ number: 2 }),
        message: expect.stringContaining('/users/:user-id'),
      },
    ]);
  }
});

const route = fc.record({
  verb: pick('GET', 'GET', 'POST', 'PUT', 'HEAD', 'OPTIONS', 'ALL', 'USE'),
  path: pick('/', '/a', '/a', '/:p', '/:p', '/a/b', '/a/:q', '/:p/b', '/A/', /^\/a/, /(.*)/),
  ending: pick('', '', 'next', 'guard'),
});
const mountOf = (entry) =>
  fc.record({ verb: pick('MOUNT'), path: pick('/', '/a', '/:m'), below: list(entry, 0, 3) });
const tables = list(fc.oneof(route, route, mountOf(fc.oneof(route, route, mountOf(route)))), 1, 6);
const options = fc.record({
  syntax: pick('polaris', 'express4', 'express5'),
  order: pick('specificity', 'registration'),
  caseSensitive: fc.boolean(),
  strict: fc.boolean(),
  acrossMounts: fc.boolean(),
  inferGuards: fc.boolean(),
  methodNotAllowed: fc.boolean(),
});
const methods = pick('GET', 'POST', 'DELETE', 'HEAD', 'OPTIONS');
const urls = pick('/', '/a', '/a', '/A', '/a/', '/b?c', '/a/a', '/a/b', '/a/a/b', '/%z');

/** Declares the table as an application would, and adds its text to `lines`. */
function routerFor(table, settings, lines, indent = '') {
  const router = Router(settings);
  for (const { verb, path, ending = '', below } of table) {
    const written = path instanceof RegExp ? `re:${path}` : path;
    const number = lines.push(`${indent}${verb} ${written} ${ending}`);
    const answer = (req, res) => res.set('Answer', JSON.stringify([number, req.params])).end();
    const pass = (req, res, next) => (res.append('Passed', `${number}`), next());
    if (below) {
      const inner = { ...settings, methodNotAllowed: false };
      router.use(path, routerFor(below, inner, lines, `${indent}  `));
    } else if (ending === 'guard') router[verb.toLowerCase()](path, guard(pass));
    else router[verb.toLowerCase()](path, ending || verb === 'USE' ? pass : answer);
  }
  return router;
}

test.each(versions)('on random tables, the page says what %s sends', async (_, express) => {
  let router;
  const server = express()
    .use((req, res, next) => router(req, res, next))
    .use((error, req, res, _next) => res.sendStatus(error.status))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  const counts = { line: 0, router: 0, error: 0, nobody: 0 };
  try {
    await holds(600, [tables, options, methods, urls], async (table, settings, method, url) => {
      const lines = [];
      router = routerFor(table, settings, lines);
      const { status, headers } = await request(server)[method.toLowerCase()](url);
      const { answer, passed, errors } = await page(lines.join('\n'), { ...settings, method, url });
      counts[answer.by]++;
      expect({
        errors,
        status: answer.status ?? (answer.line ? 200 : 404),
        allow: answer.allow,
        answer: answer.line && JSON.stringify([answer.line.number, answer.params]),
        passed: passed.map(({ number }) => number).join(', '),
      }).toEqual({
        errors: [],
        status,
        allow: headers.allow,
        answer: headers.answer,
        passed: headers.passed ?? '',
      });
    });
  } finally {
    server.close();
  }
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(enough(15));
});
