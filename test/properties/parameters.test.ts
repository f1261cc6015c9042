import { toStandardJsonSchema } from '@valibot/to-json-schema';
import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { once } from 'node:events';
import { createServer } from 'node:http';
import createClient, { createQuerySerializer } from 'openapi-fetch';
import { Router } from 'polaris-router';
import { openapi } from 'polaris-router/openapi';
import { validate } from 'polaris-router/validate';
import * as v from 'valibot';
import { z } from 'zod';
import { versions } from '../support/express';
import { enough, holds, list, pick } from '../support/random';

// A request that the document calls valid is accepted, and the handler reads what the client meant.

/** ArkType is an ES module, which Jest cannot load as it is. */
function loadArkType() {
  const options = { bundle: true, format: 'cjs', platform: 'node', write: false };
  const [{ text }] = buildSync({ entryPoints: ['arktype'], ...options }).outputFiles;
  const module = { exports: {} };
  new Function('module', text)(module);
  return module.exports.type;
}
const type = loadArkType();

const mapFields = (fields, map) =>
  Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, map(field)]));

/** How each library spells each kind of schema. */
const LIBRARIES = {
  Zod: {
    string: () => z.string(),
    number: () => z.number(),
    integer: (min) => z.int().min(min),
    boolean: () => z.boolean(),
    date: () => z.date(),
    choice: (values) => z.literal(values),
    either: () => z.union([z.number(), z.boolean()]),
    array: (item) => z.array(item),
    nullable: (schema) => schema.nullable(),
    object: (fields) =>
      z.object(
        mapFields(fields, ({ schema, isOptional }) => (isOptional ? schema.optional() : schema)),
      ),
    standard: (schema) => schema,
  },
  Valibot: {
    string: () => v.string(),
    number: () => v.number(),
    integer: (min) => v.pipe(v.number(), v.integer(), v.minValue(min)),
    boolean: () => v.boolean(),
    date: () => v.date(),
    choice: (values) => v.picklist(values),
    either: () => v.union([v.number(), v.boolean()]),
    array: (item) => v.array(item),
    nullable: (schema) => v.nullable(schema),
    object: (fields) =>
      v.object(
        mapFields(fields, ({ schema, isOptional }) => (isOptional ? v.optional(schema) : schema)),
      ),
    standard: toStandardJsonSchema,
  },
  ArkType: {
    string: () => type('string'),
    number: () => type('number'),
    integer: (min) => type('number.integer').atLeast(min),
    boolean: () => type('boolean'),
    date: () => type('Date'),
    choice: (values) => type.enumerated(...values),
    either: () => type('number | boolean'),
    array: (item) => item.array(),
    nullable: (schema) => schema.or('null'),
    object: (fields) =>
      type(
        mapFields(fields, ({ schema, isOptional }) => (isOptional ? schema.optional() : schema)),
      ),
    standard: (schema) => schema,
  },
};

// A recipe makes the same schema with any library.
const scalars = fc.oneof(
  {
    weight: 3,
    arbitrary: pick('string', 'number', 'boolean', 'date', 'either').map((kind) => [kind]),
  },
  fc.tuple(pick('integer'), fc.integer({ min: -5, max: 5 })),
  fc.tuple(pick('choice'), pick(['asc', 'desc'], ['1', 'true'], [10, 20], ['all', 0])),
);
const arrays = fc.tuple(pick('array'), scalars);
const orNullable = (recipes) => fc.oneof(recipes, recipes, fc.tuple(pick('nullable'), recipes));
const objects = (names, recipes, isOptional = fc.boolean()) =>
  fc
    .dictionary(pick(...names), fc.record({ recipe: recipes, isOptional }), {
      minKeys: 1,
      maxKeys: 3,
    })
    .map((fields) => ['object', fields]);

const contracts = fc.record({
  params: objects(['id', 'org', 'n'], fc.oneof(scalars, scalars, arrays), pick(false)),
  query: objects(
    ['q', 'per_page', 'tag', 'filter', 'sort.by'],
    orNullable(fc.oneof(scalars, arrays, objects(['a', 'min', 'max'], scalars))),
  ),
  headers: objects(['x-key', 'X-Tenant', 'X-RATE'], orNullable(fc.oneof(scalars, scalars, arrays))),
  cookies: objects(['session', 'Theme'], orNullable(scalars)),
});

function make(library, [kind, detail]) {
  if (kind === 'array' || kind === 'nullable') return library[kind](make(library, detail));
  if (kind !== 'object') return library[kind](detail);
  return library.object(
    mapFields(detail, ({ recipe, isOptional }) => ({ schema: make(library, recipe), isOptional })),
  );
}

const PLAIN_TEXTS = [
  'a',
  '5',
  '007',
  'true',
  'null',
  '1e3',
  '2026-01-02',
  'a b',
  '%41',
  'a=b&c',
  '[x]',
];
/** Outside the query, a comma parts the items of a list. Only a query can hold every text. */
const TEXTS = {
  query: [...PLAIN_TEXTS, '', ' ', 'a,b', 'é/+#'],
  path: [...PLAIN_TEXTS, 'é/+#'],
  cookie: [...PLAIN_TEXTS, 'a;b', 'é'],
  header: PLAIN_TEXTS,
};

/** Values for a JSON Schema of the document. A client sends nothing for null, [] or {}. */
function valuesOf(schema, texts) {
  const inner = (each) => valuesOf(each, texts);
  const isSendable = (each) => each.type !== 'null' && each.const !== null;
  if (schema.anyOf) return fc.oneof(...schema.anyOf.filter(isSendable).map(inner));
  if (Array.isArray(schema.type))
    return inner({ anyOf: schema.type.map((type) => ({ ...schema, type })) });
  if ('const' in schema) return pick(schema.const);
  if (schema.enum) return pick(...schema.enum.filter((each) => each !== null));
  if (schema.format === 'date-time') {
    const range = { min: new Date('1900-01-01'), max: new Date('2200-01-01'), noInvalidDate: true };
    return fc.date(range).map((date) => date.toISOString());
  }
  switch (schema.type) {
    case 'string':
      return pick(...texts);
    case 'boolean':
      return fc.boolean();
    case 'integer':
      return fc.integer({ min: schema.minimum });
    case 'number':
      return fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0);
    case 'array': {
      // For a nullable list, no server could tell ['null'] from null.
      const items = valuesOf(
        schema.items,
        texts.filter((text) => text !== 'null'),
      );
      return fc.oneof(list(items, 1, 2), list(items, 1, 25));
    }
    case 'object':
      return fc
        .record(mapFields(schema.properties, inner), { requiredKeys: schema.required ?? [] })
        .filter((value) => Object.keys(value).length > 0);
    default:
      throw new Error(`The document does not say what to send: ${JSON.stringify(schema)}`);
  }
}

/** The recipe's own value for what the client has sent: a date is a Date. */
function meant([kind, detail], sent) {
  if (kind === 'date') return new Date(sent);
  if (kind === 'nullable') return meant(detail, sent);
  if (kind === 'array') return sent.map((item) => meant(detail, item));
  if (kind !== 'object') return sent;
  return Object.fromEntries(
    Object.entries(sent).map(([name, value]) => [name, meant(detail[name].recipe, value)]),
  );
}

/** Writes each query parameter in the style that the document gives it. */
const serializerFor = (parameters) => (query) =>
  Object.entries(query)
    .map(([name, value]) => {
      const { style = 'form', explode = true } = parameters.find((each) => each.name === name);
      const serialize = createQuerySerializer({
        array: { style, explode },
        object: { style, explode },
      });
      return serialize({ [name]: value });
    })
    .join('&');

const ajv = addFormats(new Ajv({ strict: false }));
const PARTS = { params: 'path', query: 'query', headers: 'header', cookies: 'cookie' };

describe.each(versions)('on %s', (_, express) => {
  let app;
  const server = createServer((req, res) => app(req, res));
  beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
  afterAll(() => server.close().closeAllConnections());

  test.each(Object.keys(LIBRARIES))(
    'a handler reads what the client meant, with %s',
    async (name) => {
      const library = LIBRARIES[name];
      const client = createClient({ baseUrl: `http://127.0.0.1:${server.address().port}` });
      let count = 0;

      await holds(200, [contracts, fc.gen()], async (recipes, draw) => {
        const schemas = mapFields(recipes, (recipe) => library.standard(make(library, recipe)));
        let read;
        const router = Router().get(
          `/things/:${Object.keys(recipes.params[1]).join('/:')}`,
          validate(schemas),
          (req, res) => ((read = req.valid), res.end()),
        );
        app = express()
          .use(router)
          .use((error, req, res, _next) => res.status(400).json(error.message));
        const gaps = [];
        const { paths } = openapi(router, {
          info: { title: '', version: '' },
          onGap: (gap) => gaps.push(gap),
        });
        const [[path, { get }]] = Object.entries(paths);
        expect(gaps).toEqual([]);

        const params = { path: {}, query: {}, header: {}, cookie: {} };
        for (const { name, in: location, required, schema } of get.parameters) {
          if (!required && draw(fc.boolean)) continue;
          const value = (params[location][name] = draw(valuesOf, schema, TEXTS[location]));
          expect(ajv.validate(schema, value)).toBe(true);
          count++;
        }
        // openapi-fetch leaves cookies to the browser.
        const cookie = Object.entries(params.cookie)
          .map(([name, value]) => `${name}=${encodeURIComponent(value)}`)
          .join('; ');
        const querySerializer = serializerFor(get.parameters);
        const { error } = await client.GET(path, { params, headers: { cookie }, querySerializer });

        expect(error).toBeUndefined();
        for (const [part, location] of Object.entries(PARTS)) {
          // ArkType keeps the keys that a schema does not name, such as the other headers.
          const named = Object.keys(recipes[part][1]).map((key) => [key, read[part][key]]);
          expect(Object.fromEntries(named)).toEqual(meant(recipes[part], params[location]));
        }
      });
      expect(count).toBeGreaterThan(enough(800));
    },
  );
});
