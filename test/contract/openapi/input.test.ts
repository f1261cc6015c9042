import { toStandardJsonSchema } from '@valibot/to-json-schema';
import Joi from 'joi';
import { Router, guard } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { validate } from 'polaris-router/validate';
import * as v from 'valibot';
import { z } from 'zod';
import { answering, express5, pass, serve, versions } from '../../support/express';
import { captureWarnings } from '../../support/warnings';
import { jsonOf, validatedWriter } from './valid';

const write = validatedWriter();
const show = answering('shown');
captureWarnings();

function only(handlers, options) {
  const document = write(Router().post('/a', handlers, show), options);
  return { ...document, ...document.paths['/a'].post };
}

const schemasOf = ({ parameters }) =>
  Object.fromEntries(parameters.map(({ name, schema }) => [name, schema]));

test('cookies are parameters', () => {
  const cookies = z.object({ session: z.string(), visits: z.number().optional() });
  expect(only(validate({ cookies })).parameters).toEqual([
    { name: 'session', in: 'cookie', required: true, schema: { type: 'string' } },
    { name: 'visits', in: 'cookie', required: false, schema: { type: 'number' } },
  ]);
});

test.each([
  ['no file', z.object({ a: z.number() }), 'application/x-www-form-urlencoded'],
  ['a file', z.object({ a: z.file() }), 'multipart/form-data'],
  ['an optional file', z.object({ a: z.file().nullish() }), 'multipart/form-data'],
  ['a list of files', z.object({ a: z.array(z.file().meta({ id: 'F' })) }), 'multipart/form-data'],
  ['a union', z.union([z.object({}), z.object({ a: z.file() })]), 'multipart/form-data'],
  ["Valibot's file", toStandardJsonSchema(v.object({ a: v.file() })), 'multipart/form-data'],
])('a form with %s', (_, form, type) => {
  const { requestBody, gaps } = only(validate({ form }));
  expect([Object.keys(requestBody.content), requestBody.required, gaps]).toEqual([
    [type],
    true,
    [],
  ]);
});

test('an object in a form is written with brackets', () => {
  const form = z.object({ name: z.string(), address: z.object({ city: z.string() }) });
  const [{ encoding }] = Object.values(only(validate({ form })).requestBody.content);
  expect(encoding).toEqual({ address: { style: 'deepObject', explode: true } });
});

test('a date, a trim or a field with no JSON Schema leaves the fields beside it', () => {
  const date = { type: 'string', format: 'date-time' };
  const valibot = v.object({ q: v.pipe(v.string(), v.trim()), at: v.date(), n: v.number() });
  const fromValibot = only(validate({ query: toStandardJsonSchema(valibot) }));
  expect([schemasOf(fromValibot), fromValibot.gaps]).toEqual([
    { q: { type: 'string' }, at: date, n: { type: 'number' } },
    [],
  ]);
  const fromZod = only(validate({ query: z.object({ at: z.date(), odd: z.custom(() => true) }) }));
  expect([schemasOf(fromZod), fromZod.gaps]).toEqual([
    { at: date, odd: {} },
    [expect.stringMatching('^POST /a: the field odd of its query has no JSON Schema: ')],
  ]);
});

test.each([
  ['nullable', z.object({ a: z.string() }).nullable()],
  ['named and nullable', z.object({ a: z.string() }).meta({ id: 'Filter' }).nullish()],
  ['in a union', z.union([z.object({ a: z.string() }), z.object({ b: z.string() })])],
  ['a record', z.record(z.string(), z.string())],
])('an object in a query that is %s is a deepObject', (_, filter) => {
  const [parameter] = only(validate({ query: z.object({ filter }) })).parameters;
  expect(parameter).toMatchObject({ style: 'deepObject', explode: true });
});

test('z.coerce.boolean() is a gap that names z.boolean()', () => {
  const query = z.object({ draft: z.coerce.boolean().optional(), sure: z.boolean() });
  expect(only(validate({ query })).gaps).toEqual([
    expect.stringMatching(/the field draft of its query .*Write z\.boolean\(\)/),
  ]);
});

test('a header that OpenAPI ignores is a gap that points to security', () => {
  const needing = (name) => validate({ headers: z.object({ [name]: z.string() }) });
  for (const name of ['authorization', 'Accept', 'content-type'])
    expect(only(needing(name)).gaps).toEqual([expect.stringMatching(`named ${name}, .*security`)]);
  const parameters = [{ in: 'header', name: 'Authorization', schema: z.string() }];
  expect(only(operation({ parameters })).gaps).toHaveLength(1);

  const security = [{ bearer: [] }];
  expect(only([needing('authorization'), operation({ security })]).gaps).toEqual([]);
  expect(only(needing('authorization'), { security }).gaps).toEqual([]);
});

test('a header is one parameter in any case', () => {
  const { parameters } = only([
    validate({ headers: z.object({ 'X-Key': z.string().optional() }) }),
    validate({ headers: z.object({ 'x-key': z.string() }) }),
    operation({ parameters: [{ in: 'header', name: 'X-KEY', example: 'a' }] }),
  ]);
  expect(parameters).toMatchObject([{ required: true, example: 'a', schema: { type: 'string' } }]);
});

test('every $ref parameter is kept, and replaces the one that it names', () => {
  const named = (name) => ({ name, in: 'query', schema: z.string() });
  const components = { parameters: { A: named('a'), B: named('b'), C: named('c') } };
  const refs = ['A', 'B', 'C'].map((name) => ({ $ref: `#/components/parameters/${name}` }));
  const written = only(
    [validate({ query: z.object({ a: z.string() }) }), operation({ parameters: refs })],
    { components },
  );
  expect([written.parameters, written.gaps]).toEqual([refs, []]);
  expect(written.components.parameters.A.schema).toEqual({ type: 'string' });
});

test('an example under content keeps the schema', () => {
  const { requestBody, parameters } = only([
    validate({ query: z.object({ q: z.string() }), body: z.string() }),
    operation({
      parameters: [{ in: 'query', name: 'q', content: { 'text/plain': { example: 'a' } } }],
      requestBody: {
        content: { 'application/json': { example: 'b' }, 'text/plain': { schema: z.null() } },
      },
    }),
  ]);
  expect(parameters[0].content).toEqual({
    'text/plain': { schema: { type: 'string' }, example: 'a' },
  });
  expect(requestBody.content).toEqual({
    'application/json': { schema: { type: 'string' }, example: 'b' },
    'text/plain': { schema: { type: 'null' } },
  });
});

test('a body schema for every method puts no requestBody on GET', () => {
  const declare = (body) => {
    const router = Router().use('/a', validate({ body })).get('/a', show).post('/a', show);
    router.route('/b').all(validate({ body })).get(show).post(show);
    return write(router);
  };
  const { paths, gaps } = declare(z.string().optional());
  for (const { get, post } of Object.values(paths))
    expect([get.requestBody, jsonOf(post.requestBody)]).toEqual([undefined, { type: 'string' }]);
  expect(gaps).toEqual([]);
  expect(declare(z.string()).gaps).toEqual([
    expect.stringMatching('^GET /a: .*requires a body'),
    expect.stringMatching('^GET /b: .*requires a body'),
  ]);
});

test.each([
  ['optional', Joi.object({ name: Joi.string().required() }), false, 200],
  ['required', Joi.object({ name: Joi.string().required() }).required(), true, 400],
])("Joi's %s body is documented as it is checked", async (_, body, required, status) => {
  const router = Router().post('/a', express5.json(), validate({ body }), show);
  expect(write(router).paths['/a'].post.requestBody.required).toBe(required);
  await serve(express5, router).post('/a').expect(status);
});

describe.each(versions)('on %s, the input of a validate that can be skipped', (_, express) => {
  const needsQ = validate({ query: z.object({ q: z.string() }) });
  const skipRoute = (req, res, next) => next(req.query.q ? undefined : 'route');
  const leaveRouter = (req, res, next) => next(req.query.q ? undefined : 'router');
  const decline = (error, req, res, next) => next('route');
  const gated = () => Router().use(leaveRouter);

  test.each([
    ['a twin', false, () => Router().get('/a', skipRoute, needsQ, show).get('/a', show)],
    ['a looser route', false, () => Router().get('/a', skipRoute, needsQ, show).get('/:b', show)],
    ['an error handler', false, () => Router().get('/a', needsQ, show, decline).get('/a', show)],
    ['a guard', false, () => Router().get('/*', skipRoute, guard(needsQ)).get('/a', show)],
    ['an earlier router', false, () => Router().use(gated().use(needsQ)).get('/a', show)],
    [
      'a later router',
      false,
      () =>
        Router()
          .use(gated().get('/a', needsQ, show))
          .get('/a', show),
    ],
    ['no other route', true, () => Router().get('/a', skipRoute, needsQ, show)],
    ['a skip behind it', true, () => Router().get('/a', needsQ, skipRoute, show).get('/a', show)],
    ['a parser', true, () => Router().get('/a', express.json(), needsQ, pass).get('/:b', show)],
    [
      'a route in the router that is left',
      true,
      () => gated().get('/a', needsQ, show).get('/:b', show),
    ],
    [
      'a twin that needs it too',
      true,
      () => Router().get('/a', skipRoute, needsQ, show).get('/a', needsQ, show),
    ],
  ])('with %s has required: %s', async (_, required, declare) => {
    const router = declare();
    const { paths, gaps } = write(router);
    expect(paths['/a'].get.parameters).toMatchObject([{ name: 'q', required }]);
    expect(gaps.some((gap) => gap.includes('listed as optional'))).toBe(!required);
    expect((await serve(express, router).get('/a')).ok).toBe(!required);
  });
});

test('a param callback that skips the route makes its body optional', () => {
  const router = Router()
    .param('id', (req, res, next, id) => next(id === 'old' ? 'route' : undefined))
    .put('/:id', validate({ body: z.string() }), show)
    .put('/:name', show);
  expect(write(router).paths['/{id}'].put.requestBody.required).toBe(false);
});
