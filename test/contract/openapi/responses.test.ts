import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { Router, guard } from 'polaris-router';
import { operation } from 'polaris-router/openapi';
import { validate } from 'polaris-router/validate';
import * as v from 'valibot';
import { z } from 'zod';
import { answering, express5, pass, serve } from '../../support/express';
import { jsonOf, ref, validatedWriter } from './valid';

const write = validatedWriter();
const show = answering('shown');
const json = (schema) => ({ 'application/json': { schema } });
const responsesOf = (...handlers) =>
  write(Router().get('/a', handlers, show)).paths['/a'].get.responses;

test("a contract's responses have content, except under 204, 304 and null", () => {
  const responses = { 200: z.string(), 202: null, 204: z.string(), 304: z.string() };
  expect(responsesOf(validate({ responses }))).toEqual({
    200: { description: 'OK', content: json({ type: 'string' }) },
    202: { description: 'Accepted' },
    204: { description: 'No Content' },
    304: { description: 'Not Modified' },
  });
});

test('any input schema gives a 400, unless one is declared', () => {
  const input = validate({ cookies: z.object({}) });
  expect(responsesOf(input)).toEqual({
    400: { description: 'Bad Request' },
    default: { description: 'Response' },
  });
  for (const status of ['400', '4XX']) {
    const responses = { [status]: { description: 'Mine' } };
    expect(responsesOf(input, operation({ responses }))).toEqual(responses);
  }
  expect(Object.keys(responsesOf())).toEqual(['default']);
});

test("operation adds words, examples and media types to a contract's response", () => {
  const content = { 'application/json': { example: 'a' }, 'text/csv': {} };
  expect(
    responsesOf(
      validate({ responses: { 200: z.string(), 404: z.null() } }),
      operation({ responses: { 200: { content }, 404: { description: 'None' } } }),
    ),
  ).toEqual({
    200: {
      description: 'OK',
      content: { 'application/json': { schema: { type: 'string' }, example: 'a' }, 'text/csv': {} },
    },
    404: { description: 'None', content: json({ type: 'null' }) },
  });
});

test("a response's summary opens its description", () => {
  const responses = { 200: { summary: 'Short' }, 201: { summary: 'Short', description: 'Long' } };
  expect(responsesOf(operation({ responses }))).toEqual({
    200: { description: 'Short' },
    201: { description: 'Short\n\nLong' },
  });
});

test('a contract in a use holds for what follows, and one on a guard or in another router does not', () => {
  const router = Router()
    .use(validate({ responses: { 200: z.string(), 404: z.null() } }))
    .use(Router().use(validate({ responses: { 418: z.null() } })))
    .get('/*', validate({ responses: { 401: z.null() } }), guard(pass))
    .get('/a', validate({ responses: { 200: z.number() } }), show);
  const { responses } = write(router).paths['/a'].get;
  expect(Object.keys(responses)).toEqual(['200', '404']);
  expect(jsonOf(responses[200])).toEqual({ type: 'number' });
});

class Money {
  cents = 150;
  toJSON() {
    return '1.50';
  }
}

test.each([
  [
    'Zod',
    z.object({
      at: z.date(),
      size: z.string().transform((text) => text.length),
      count: z.string().transform(Number).pipe(z.number()),
      price: z.instanceof(Money),
      role: z.string().default('guest'),
    }),
  ],
  [
    'Valibot',
    toStandardJsonSchema(
      v.object({
        at: v.date(),
        size: v.pipe(
          v.string(),
          v.transform((text) => text.length),
        ),
        count: v.pipe(v.string(), v.transform(Number), v.number()),
        price: v.instance(Money),
        role: v.optional(v.string(), 'guest'),
      }),
    ),
  ],
])('the document describes the JSON that a schema of %s really sends', async (_, schema) => {
  const value = { at: new Date(0), size: 'abc', count: '7', price: new Money(), secret: 'x' };
  const router = Router().get(
    '/a',
    validate({ responses: { 200: schema } }).handle((req, res) => res.json(value)),
  );
  const { paths, gaps } = write(router);
  const documented = jsonOf(paths['/a'].get.responses[200]);
  const { body } = await serve(express5, router).get('/a').expect(200);
  expect(body).toEqual({
    at: '1970-01-01T00:00:00.000Z',
    size: 3,
    count: 7,
    price: '1.50',
    role: 'guest',
  });
  expect(addFormats(new Ajv()).validate(documented, body)).toBe(true);
  expect(documented.properties).toMatchObject({
    at: { type: 'string', format: 'date-time' },
    count: { type: 'number' },
  });
  expect(gaps).toEqual([
    expect.stringContaining('the field size of its response 200'),
    expect.stringContaining('the field price of its response 200'),
  ]);
});

test('with inputSuffix, the names of both sides do not depend on other routes', () => {
  const Tag = z.object({ name: z.string().default('a') }).meta({ id: 'Tag' });
  const Id = z.string().meta({ id: 'Id' });
  const reading = Router().get('/z', validate({ responses: { 200: Tag, 201: Id } }), show);
  const writing = Router().put('/a', validate({ body: Tag, query: z.object({ id: Id }) }), show);
  const of = (...routers) => write(Router().use(routers), { inputSuffix: 'Input' });
  const { paths, components } = of(reading, writing);
  expect(jsonOf(paths['/z'].get.responses[200])).toEqual(ref('Tag'));
  expect(jsonOf(paths['/a'].put.requestBody)).toEqual(ref('TagInput'));
  expect(Object.keys(components.schemas)).toEqual(['Id', 'IdInput', 'Tag', 'TagInput']);
  expect(components.schemas).toEqual({
    ...of(reading).components.schemas,
    ...of(writing).components.schemas,
  });
});
