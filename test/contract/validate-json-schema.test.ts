import { toStandardJsonSchema } from '@valibot/to-json-schema';
import Joi from 'joi';
import { validate } from 'polaris-router/validate';
import * as v from 'valibot';
import { z } from 'zod';
import { jsonSchemaOf } from '../../src/contract/validate/json-schema';
import { NEEDS_PARAMS } from '../../src/router/registry/handler';

const date = { type: 'string', format: 'date-time' };

test.each([
  [
    'Zod',
    z.object({
      at: z.date().min(new Date(0)).optional(),
      file: z.instanceof(File),
      big: z.bigint().default(1n),
      name: z.string().trim(),
      deep: z.array(z.object({ map: z.map(z.string(), z.string()) })),
    }),
  ],
  [
    'Valibot',
    toStandardJsonSchema(
      v.object({
        at: v.optional(v.pipe(v.date(), v.minValue(new Date(0)))),
        file: v.pipe(v.file(), v.maxSize(9)),
        big: v.optional(v.bigint(), 1n),
        name: v.pipe(v.string(), v.trim()),
        deep: v.array(v.object({ map: v.map(v.string(), v.string()) })),
      }),
    ),
  ],
])('%s: a field with no JSON Schema takes nothing from those beside it', (_, schema) => {
  const { root, unwritten } = jsonSchemaOf(schema, 'input');
  expect(root.properties.at).toEqual(date);
  expect(root.properties).toMatchObject({
    file: { type: 'string', format: 'binary' },
    big: { type: 'integer' },
    name: { type: 'string' },
  });
  expect(root.properties.deep.items.properties.map).toEqual({});
  expect(unwritten).toEqual([{ path: ['deep', '*', 'map'], cause: expect.stringMatching(/map/i) }]);
  expect(JSON.stringify(root)).not.toContain('polaris');
  expect(jsonSchemaOf(schema, 'input').root).toBe(root);
});

test('the output of a transform is any value, not the type of its input', () => {
  const length = (text) => text.length;
  for (const schema of [
    z.object({ n: z.string().transform(length), at: z.date() }),
    toStandardJsonSchema(v.object({ n: v.pipe(v.string(), v.transform(length)), at: v.date() })),
  ]) {
    const { root, unwritten } = jsonSchemaOf(schema, 'output');
    expect(root.properties).toEqual({ n: {}, at: date });
    expect(unwritten.map(({ path }) => path)).toEqual([['n']]);
  }
});

test('a schema with no converter has no root, and says why', () => {
  expect(jsonSchemaOf(v.string(), 'input')).toMatchObject({
    root: undefined,
    unwritten: [{ path: [], cause: 'this schema from valibot has no ~standard.jsonSchema' }],
  });
});

test('z.coerce.boolean() is told from z.boolean()', () => {
  const schema = z.object({ a: z.boolean(), b: z.coerce.boolean().optional() });
  expect(jsonSchemaOf(schema, 'input').coercedBooleans).toEqual([['b']]);
});

test('only the params that are certainly required are listed', () => {
  const needs = (params) => validate({ params })[NEEDS_PARAMS]();
  const id = z.object({ id: z.number(), a: z.string().optional(), b: z.string().catch('') });
  expect(needs(id)).toEqual(['id']);
  expect(needs(id.meta({ id: 'Named' }))).toEqual(['id']);
  expect(needs(Joi.object({ id: Joi.number().required() }))).toEqual(['id']);
  expect(needs(toStandardJsonSchema(v.object({ a: v.fallback(v.string(), '') })))).toEqual([]);
  expect(needs(z.preprocess(({ key }) => ({ id: key }), id))).toEqual([]);
  expect(needs(v.object({ id: v.string() }))).toEqual([]);
  expect(validate({})[NEEDS_PARAMS]()).toEqual([]);
});
