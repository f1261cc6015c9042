import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { Router, guard } from 'polaris-router';
import { openapi, operation } from 'polaris-router/openapi';
import { validate } from 'polaris-router/validate';
import * as v from 'valibot';
import { z } from 'zod';
import { answering } from '../../support/express';
import { scratchProject } from '../../support/package';
import { expectValid, info, jsonOf, operationsOf, ref, validatedWriter } from './valid';

const write = validatedWriter();
const show = answering('shown');
const query = (name) => validate({ query: z.object({ [name]: z.string() }) });

/** A schema whose JSON Schema is this text. */
const converting = (text) => ({
  '~standard': {
    version: 1,
    vendor: 'test',
    validate: (value) => ({ value }),
    jsonSchema: { input: () => JSON.parse(text), output: () => JSON.parse(text) },
  },
});

function only(...handlers) {
  const document = write(Router().post('/:id', ...handlers, show));
  return { ...document, ...document.paths['/{id}'].post };
}

test('validate gives the parameters and the body, from the input side', () => {
  const { parameters, requestBody, gaps } = only(
    validate({
      params: z.object({ id: z.coerce.number().describe('The id') }),
      query: z
        .object({ page: z.string().default('1').transform(Number), where: z.object({}) })
        .meta({ id: 'Query' }),
      headers: toStandardJsonSchema(v.object({ 'x-key': v.string() })),
      body: z.string().transform((text) => text.length),
    }),
  );
  expect(parameters).toEqual([
    {
      name: 'id',
      in: 'path',
      required: true,
      description: 'The id',
      schema: { type: 'number', description: 'The id' },
    },
    {
      name: 'page',
      in: 'query',
      required: false,
      schema: expect.objectContaining({ type: 'string' }),
    },
    {
      name: 'where',
      in: 'query',
      required: true,
      style: 'deepObject',
      explode: true,
      schema: { type: 'object', properties: {} },
    },
    { name: 'x-key', in: 'header', required: true, schema: { type: 'string' } },
  ]);
  expect([requestBody.required, jsonOf(requestBody), gaps]).toEqual([true, { type: 'string' }, []]);
});

test('a body is required unless each of its schemas takes undefined', () => {
  const isRequired = (...schemas) =>
    only(schemas.map((body) => validate({ body }))).requestBody.required;
  expect(isRequired(z.string().optional(), z.string())).toBe(true);
  expect(isRequired(z.string(), z.string().optional())).toBe(true);
  expect(isRequired(z.string().optional(), z.string().max(9).optional())).toBe(false);
  expect(isRequired(z.string().optional())).toBe(false);
  expect(isRequired({ '~standard': { validate: () => Promise.reject(new Error('no')) } })).toBe(
    true,
  );
});

test('a constraint and a schema both hold', () => {
  const params = z.object({
    a: z.string().max(3),
    b: z.string().regex(/^1/),
    c: z.array(z.string()),
  });
  const [{ operation }] = operationsOf(
    write(Router().get('/:a(\\d+)/:b(\\d+)/*c', validate({ params }), show)),
  );
  expect(operation.parameters.map(({ schema }) => schema)).toEqual([
    { type: 'string', maxLength: 3, pattern: '^\\d+$' },
    { allOf: [{ type: 'string', pattern: '^1' }], pattern: '^\\d+$' },
    { type: 'string' },
  ]);
});

test('validate counts where it covers the whole route, in a guard or a tracer too', () => {
  const traced = query('traced');
  const router = Router()
    .use(query('everywhere'))
    .use(
      '/a',
      Object.assign((...args) => traced(...args), { __original: traced }),
    )
    .use('/b', query('elsewhere'))
    .use('/a/me', query('onePath'))
    .use('/a/:id(\\d+)', query('somePaths'))
    .get('/a/*', guard(query('guarded')))
    .post('/a/*', guard(query('otherMethod')))
    .use('/a', Router().get('/:id', query('own'), query('everywhere'), show))
    .use(query('late'));
  const { parameters } = write(router).paths['/a/{id}'].get;
  expect(parameters.map(({ name }) => name).join()).toBe('id,everywhere,traced,guarded,own');
});

test('a validate that only some values of a parameter meet is left out', () => {
  for (const some of ['[a-z]+', '\\d+', '[^~]+', '\\D+']) {
    const router = Router().use(`/:id(${some})`, query('some')).get('/:id', show);
    expect(write(router).paths['/{id}'].get.parameters.map(({ name }) => name)).toEqual(['id']);
  }
});

test('the schemas of several validates all hold', () => {
  const { parameters, requestBody } = only(
    validate({ query: z.object({ a: z.string().optional() }), body: z.string() }),
    validate({ query: z.object({ a: z.literal('x') }), body: z.literal('y') }),
  );
  expect(parameters[1]).toMatchObject({ required: true, schema: { allOf: [{}, { const: 'x' }] } });
  expect(jsonOf(requestBody)).toMatchObject({ allOf: [{ type: 'string' }, { const: 'y' }] });
});

test('a params schema describes the parameter that its own layer sees', () => {
  const titled = (name, title) =>
    validate({ params: z.object({ [name]: z.string().meta({ title }) }) });
  const titles = (router) =>
    operationsOf(write(router))[0].operation.parameters.map(({ schema }) => schema.title);
  const inner = (options, ...handlers) => Router(options).get('/:id(\\d+)', ...handlers, show);

  const both = Router().use(
    '/:id(\\d+)',
    titled('id', 'mount'),
    inner({ mergeParams: true }, titled('id', 'route')),
  );
  expect(titles(both)).toEqual(['mount', 'route']);
  const renamed = Router().use('/:tenant', titled('tenant', 'use')).use('/:org', inner({}));
  expect(titles(renamed)).toEqual(['use', undefined]);
  for (const mergeParams of [true, false]) {
    const router = Router().use('/:org', inner({ mergeParams }, titled('org', 'merged')));
    expect(titles(router)).toEqual([mergeParams ? 'merged' : undefined, undefined]);
  }
});

test('operation gives its fields, and responses from the output side', () => {
  const Count = z.object({ n: z.number().default(0) });
  const fields = {
    summary: 'Count',
    tags: ['a'],
    deprecated: true,
    security: [],
    'x-team': { a: 1 },
  };
  const written = only(
    validate({ query: z.object({ q: z.string() }), body: Count }),
    operation({
      ...fields,
      parameters: [
        { in: 'query', name: 'q', example: 'a' },
        { in: 'cookie', name: 'c', schema: z.string() },
      ],
      requestBody: { description: 'The start' },
      responses: {
        201: Count,
        204: {},
        '4XX': { description: 'Bad', content: { 'text/plain': { schema: z.string() } } },
      },
    }),
  );
  expect(written).toMatchObject({
    ...fields,
    parameters: [
      { name: 'id' },
      { name: 'q', required: true, example: 'a' },
      { name: 'c', schema: { type: 'string' } },
    ],
    requestBody: { description: 'The start', required: true },
    responses: {
      201: { description: 'Created' },
      204: { description: 'No Content' },
      '4XX': { description: 'Bad', content: { 'text/plain': { schema: { type: 'string' } } } },
    },
  });
  expect(jsonOf(written.requestBody).required).toBeUndefined();
  expect(jsonOf(written.responses[201]).required).toEqual(['n']);
});

test('a schema with no JSON Schema is one gap, and the rest is written', () => {
  const router = Router().post(
    '/:a?',
    validate({ query: v.object({}), headers: z.record(z.string(), z.string()), body: z.symbol() }),
    operation({ responses: { 200: z.string().transform(Number), 201: z.string() } }),
    show,
  );
  const { gaps, paths } = write(router);
  expect(gaps).toEqual([
    'POST /:a?: the schema of its query has no JSON Schema: this schema from valibot has no ~standard.jsonSchema. Wrap it in toStandardJsonSchema() from @valibot/to-json-schema.',
    'POST /:a?: the schema of its headers is no object with a list of keys. List the parameters in operation({ parameters }).',
    expect.stringMatching(/^POST \/:a\?: the schema of its body has no JSON Schema: Symbol/),
    expect.stringMatching(
      /^POST \/:a\?: the schema of its response 200 has no JSON Schema: Transform/,
    ),
  ]);
  const { requestBody, responses } = paths['/{a}'].post;
  expect([requestBody, responses[200], responses[201]].map(jsonOf)).toEqual([
    {},
    {},
    { type: 'string' },
  ]);
});

test('recursive schemas become components', () => {
  const Tree = z.object({ kids: z.array(z.lazy(() => Tree)) });
  const List = v.object({ next: v.optional(v.lazy(() => List)) });
  const { requestBody, responses, components } = only(
    validate({ body: Tree }),
    operation({ responses: { 200: toStandardJsonSchema(List) } }),
  );
  expect(jsonOf(requestBody)).toEqual(ref('Schema'));
  expect(jsonOf(responses[200]).properties.next).toEqual(ref('Schema_2'));
  expect(components.schemas).toMatchObject({
    Schema: { properties: { kids: { items: ref('Schema') } } },
    Schema_2: { properties: { next: ref('Schema_2') } },
  });
});

test('definitions of one name are shared only if all that they lead to is alike', () => {
  const user = (type) =>
    converting(`{ "$ref": "#/$defs/User", "$defs": {
      "User": { "items": { "$ref": "#/$defs/Id" } }, "Id": { "type": "${type}" }, "Unused": {} } }`);
  const { responses, components } = only(
    operation({ responses: { 200: user('string'), 201: user('number'), 202: user('string') } }),
  );
  expect(Object.values(responses).map(jsonOf)).toEqual([ref('User'), ref('User_2'), ref('User')]);
  expect(components.schemas).toEqual({
    Id: { type: 'string' },
    Id_2: { type: 'number' },
    User: { items: ref('Id') },
    User_2: { items: ref('Id_2') },
  });
});

test('odd names and keys stay data', () => {
  const schema = converting(`{ "$id": "urn:a", "properties": {
      "__proto__": { "$ref": "#/$defs/__proto__" },
      "default": { "$ref": "#/$defs/a~1b%20c" },
      "$defs": { "$ref": "#/properties/default" } },
    "$defs": { "__proto__": { "title": "polluted" }, "a/b c": { "type": "null" } } }`);
  const { parameters, requestBody, components, gaps } = only(
    validate({ query: schema, body: schema }),
  );
  expect(parameters.map(({ name }) => name)).toEqual(['id', '__proto__', 'default', '$defs']);
  expect(Object.entries(jsonOf(requestBody).properties)).toEqual([
    ['__proto__', ref('Schema')],
    ['default', ref('a_b_c')],
    ['$defs', ref('Schema_2')],
  ]);
  expect(components.schemas).toEqual({
    Schema: { title: 'polluted' },
    Schema_2: ref('a_b_c'),
    a_b_c: { type: 'null' },
  });
  expect([gaps, jsonOf(requestBody).$id, {}.title]).toEqual([[], undefined, undefined]);
});

test.each(['other.json', '#anchor', '#/$defs/missing', '#/constructor'])(
  'a $ref to %s is a gap',
  ($ref) => {
    const { gaps, requestBody } = only(
      validate({ body: converting(JSON.stringify({ items: { $ref } })) }),
    );
    expect([gaps, jsonOf(requestBody)]).toEqual([[expect.stringContaining($ref)], {}]);
  },
);

test('a $ref written by hand is kept, and is a gap until it leads somewhere', () => {
  const gaps = [];
  const responses = { 404: { $ref: '#/components/responses/Missing' } };
  const router = Router().get('/', operation({ responses }), show);
  const { paths } = openapi(router, { info, onGap: (gap) => gaps.push(gap) });
  expect([paths['/'].get.responses, gaps]).toEqual([
    responses,
    [expect.stringMatching('^GET /: .*Missing')],
  ]);
});

test('ArkType validates and describes, with no code made from strings', async () => {
  const project = scratchProject();
  project.write({
    'ark.mjs': `
      import { scope, type } from 'arktype';
      import express from 'express';
      import { adopt } from 'polaris-router';
      import { openapi } from 'polaris-router/openapi';
      import { validate } from 'polaris-router/validate';
      import request from 'supertest';
      const { node } = scope({ node: { name: 'string', 'kids?': 'node[]' } }).export();
      const input = validate({ params: type({ id: 'string.integer.parse' }), body: node });
      const app = adopt(express())
        .put('/:id', express.json(), input, (req, res) => res.json(req.valid))
        .use((error, req, res, next) => res.status(error.status).json(error.issues));
      const good = await request(app).put('/7').send({ name: 'a' });
      const bad = await request(app).put('/x').send({ name: 'a', kids: [{ name: 1 }] });
      console.log(JSON.stringify([good.body, bad.body, openapi(app, { info: ${JSON.stringify(info)} })]));`,
  });
  const { stdout, stderr } = await project.node([
    '--disallow-code-generation-from-strings',
    'ark.mjs',
  ]);
  expect(stderr).toBe('');
  const [good, bad, document] = JSON.parse(stdout);
  expect(good).toEqual({ params: { id: 7 }, body: { name: 'a' } });
  expect(bad).toMatchObject([
    { in: 'params', path: ['id'] },
    { in: 'body', path: ['kids', 0, 'name'] },
  ]);
  expect(jsonOf(document.paths['/{id}'].put.requestBody)).toEqual(ref('node'));
  expect(document.components.schemas.node.properties.kids.items).toEqual(ref('node'));
  await expectValid([document]);
});
