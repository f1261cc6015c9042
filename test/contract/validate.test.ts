import { Router, adopt } from 'polaris-router';
import { validate } from 'polaris-router/validate';
import request from 'supertest';
import * as v from 'valibot';
import { z } from 'zod';
import { answering, dispatch, versions } from '../support/express';
import { scratchProject } from '../support/package';

const schemaOf = (check) => ({ '~standard': { version: 1, vendor: 'test', validate: check } });
const Id = z.object({ id: z.coerce.number() });
const echoValid = (req, res) => res.json(req.valid);

describe.each(versions)('on %s', (_, express) => {
  function client(declare, app = adopt(express())) {
    declare(app);
    app.use((error, req, res, _next) =>
      res.status(error.status ?? 500).json({ message: error.message, issues: error.issues }),
    );
    return request(app);
  }

  test.each([
    ['a stock app', () => express()],
    ['an adopted app', () => adopt(express())],
  ])('results go to req.valid in %s, and the request stays as it was', async (_, makeApp) => {
    const input = validate({
      body: z.object({ name: z.string().trim() }).refine(async () => true),
      headers: z.object({ 'x-count': z.coerce.number() }),
      query: v.object({ page: v.pipe(v.string(), v.transform(Number)) }),
      params: Id,
    });
    const show = (req, res) =>
      res.json({
        valid: JSON.stringify(req.valid),
        isRead: input.read(req) === req.valid,
        raw: [req.params, req.query, req.headers['x-count'], req.body],
      });
    await client((app) => app.post('/:id', express.json(), input, show), makeApp())
      .post('/7?page=2')
      .set('X-Count', '3')
      .send({ name: ' a ', more: 1 })
      .expect({
        valid: '{"params":{"id":7},"query":{"page":2},"headers":{"x-count":3},"body":{"name":"a"}}',
        isRead: true,
        raw: [{ id: '7' }, { page: '2' }, '3', { name: ' a ', more: 1 }],
      });
  });

  test('bad input gets a 400 with the issues of every part, and no other route is tried', async () => {
    const input = validate({
      body: v.objectAsync({ tags: v.array(v.string()) }),
      query: z.object({ q: z.string() }),
      params: Id,
    });
    const { body } = await client((app) =>
      app.post('/:id', express.json(), input, echoValid).post('/:other', answering('other')),
    )
      .post('/x')
      .send({ tags: ['a', 1, 2] })
      .expect(400);
    const message = expect.any(String);
    expect(body.issues).toEqual([
      { in: 'params', path: ['id'], message },
      { in: 'query', path: ['q'], message },
      { in: 'body', path: ['tags', 1], message },
      { in: 'body', path: ['tags', 2], message },
    ]);
    expect(body.message).toMatch(/^Invalid params\.id: .* \(and 3 more\)$/);
  });

  test('an error holds 100 issues at most, and counts the rest', async () => {
    const input = validate({ body: z.array(z.string()) });
    const { body } = await client((app) => app.post('/', express.json(), input, echoValid))
      .post('/')
      .send(Array(5000).fill(0))
      .expect(400);
    expect(body.issues).toHaveLength(100);
    expect(body.message).toMatch('(and 4999 more)');
  });

  test('a body that no parser has read is named as the cause', async () => {
    const api = client((app) =>
      app
        .post('/optional', validate({ body: Id.optional() }), echoValid)
        .post('/:id', validate({ params: Id, body: Id }), echoValid),
    );
    const { body } = await api.post('/x').send({ id: 1 }).expect(400);
    expect(body.message).toMatch('no parser such as express.json()');
    expect(body.issues[1].message).toMatch('req.body is undefined');
    await api.post('/optional').expect(200);
  });

  test('the results of several are merged, and each reads its own', async () => {
    const outer = validate({
      params: z.object({ org: z.string() }),
      query: z.object({ n: z.string() }),
    });
    const inner = validate({ params: Id, query: z.object({ n: z.coerce.number() }) });
    const router = Router().get('/:id', inner, (req, res) =>
      res.json([req.valid, outer.read(req)]),
    );
    await client((app) => app.use('/:org', outer, router))
      .get('/acme/7?n=1')
      .expect([
        { params: { org: 'acme', id: 7 }, query: { n: 1 } },
        { params: { org: 'acme' }, query: { n: '1' } },
      ]);
  });

  test('a __proto__ in the input stays a key when results are merged', async () => {
    const input = () => validate({ body: schemaOf((value) => ({ value })) });
    const show = (req, res) => res.json([Object.keys(req.valid.body), 'admin' in req.valid.body]);
    await client((app) => app.post('/', express.json(), input(), input(), show))
      .post('/')
      .type('json')
      .send('{"__proto__":{"admin":true}}')
      .expect([['__proto__'], false]);
  });
});

const run = (schemas) =>
  dispatch(
    Router().get('/', validate(schemas), answering('in')).get('/', answering('next')),
    'GET',
    '/',
  );
const throwing = (thrown) => [
  schemaOf(() => {
    throw thrown;
  }),
  schemaOf(() => Promise.reject(thrown)),
];

test('what a schema throws goes to next as it is', async () => {
  const fault = new Error('The database is down');
  const slow = schemaOf(async () => ({ issues: [{ message: 'no' }] }));
  for (const body of throwing(fault)) {
    expect((await run({ body })).error).toBe(fault);
    expect((await run({ query: slow, body })).error).toBe(fault);
  }
  expect(fault).not.toHaveProperty('status');
});

test.each([undefined, '', 'route', 'router'])(
  'a schema that throws %p lets nothing by',
  async (thrown) => {
    for (const body of throwing(thrown))
      expect((await run({ body })).error).toMatchObject({
        message: expect.stringMatching('A schema threw'),
      });
  },
);

test('a failure without issues is still one', async () => {
  const { error } = await run({ query: schemaOf(() => ({ issues: [] })) });
  expect(error).toMatchObject({ status: 400, issues: [], message: 'Invalid query' });
});

test('paths are plain keys, and the message is safe to log', async () => {
  const path = [{ key: 'a\n' }, 0, Symbol('s'), { key: Object.create(null) }];
  const { error } = await run({
    query: schemaOf(() => ({ issues: [{ path, message: '\x1b[2J' }] })),
  });
  expect(error.issues[0].path).toEqual(['a\n', 0, 'Symbol(s)', '[object]']);
  expect(error.message).toBe('Invalid query.a\\u000a.0.Symbol(s).[object]: \\u001b[2J');
});

test('with schemas that are not async, next is called at once', () => {
  const next = jest.fn();
  validate({ params: Id })({ params: { id: '1' } }, {}, next);
  expect(next).toHaveBeenCalledTimes(1);
});

test('read refuses a request that has not passed', () => {
  const [input, req] = [validate({ params: Id }), { params: { id: 'x' } }];
  input(req, {}, () => {});
  expect(() => input.read(req)).toThrow('has not passed');
  expect(req).not.toHaveProperty('valid');
});

test.each([
  [undefined, 'takes an object'],
  [[Id], 'takes an object'],
  [Id, 'under the name of a part'],
  [{ cookie: Id }, 'no part "cookie"'],
  [{ body: Id, form: Id }, 'body or form, not both'],
  [{ responses: Id }, 'responses: { 200: schema, 204: null }'],
  [{ responses: { '2xx': Id } }, 'no status "2xx" in responses. Write each status as a number'],
  [{ responses: { 200: { description: 'OK' } } }, 'Write a schema for its JSON, or null'],
  [{ responses: { 200: undefined } }, 'for response 200, but that one is undefined'],
  [{ body: { id: z.string() } }, 'for body, but that one has no ~standard.validate'],
  [{ query: undefined }, 'for query, but that one is undefined'],
])('a wrong argument is a TypeError at declaration: %#', (given, message) => {
  expect(() => validate(given)).toThrow(TypeError);
  expect(() => validate(given)).toThrow(message);
});

test('check() knows that validate cannot skip its route', () => {
  const router = Router({ order: 'registration' })
    .get('/:id', validate({ params: Id }), answering('a'))
    .get('/me', answering('b'));
  expect(router.check().map(({ kind }) => kind)).toContain('unreachable');
});

test.each([
  ['express4', []],
  ['express', ['-r', 'polaris-router/register']],
  ['express4', ['-r', 'polaris-router/register']],
])('the built package holds an ArkType contract on %s %j', async (express, flags) => {
  const project = scratchProject(express);
  project.write({
    'app.mjs': `
      import { type } from 'arktype';
      import express from 'express';
      import { validate } from 'polaris-router/validate';
      import request from 'supertest';
      const contract = validate({
        query: type({ n: 'number', at: 'Date', 'ids?': 'bigint[]', f: { on: 'boolean | null' }, s: 'string | number' }),
        responses: { 200: type({ '+': 'delete', read: 'unknown[]' }) },
      });
      const app = express()
        .get('/', validate({ headers: type({}) }), (req, res, next) => next('route'))
        .get('/', contract.handle(async ({ valid }, res) => {
          const { n, at, ids, f, s } = valid.query;
          if (n === 0) throw new Error('zero');
          res.json({ read: [Object.keys(valid), n, at.getTime(), typeof ids[0], f, s], secret: 1 });
        }), (error, req, res, next) => res.json(error.message));
      for (const n of [1, 0])
        console.log((await request(app).get('/?at=1970-01-01T00:00:01Z&ids=2&f[on]=true&s=3&n=' + n)).text);`,
  });
  expect(await project.node([...flags, 'app.mjs'])).toEqual({
    status: 0,
    stdout: '{"read":[["query"],1,1000,"bigint",{"on":true},"3"]}\n"zero"\n',
    stderr: '',
  });
});

test('the main entry loads none of it, and validate loads no OpenAPI', async () => {
  const script = `
    const loaded = (entry) => (require(entry), Object.keys(require.cache).join('\\n'));
    const folders = (entry) => [...new Set(loaded(entry).match(/(?<=polaris-router.dist.)(?:validate|openapi)/g))];
    console.log(JSON.stringify(['', '/validate', '/openapi'].map((entry) => folders('polaris-router' + entry))));`;
  const { stdout } = await scratchProject().node(['-e', script]);
  expect(JSON.parse(stdout)).toEqual([[], ['validate'], ['validate', 'openapi']]);
});
