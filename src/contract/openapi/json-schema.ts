import type { Side, StandardSchema } from '../validate/standard-schema';
import { isObject, mapValues, resolveRef, type JsonObject } from './json';

// A schema's own JSON Schema, whose references lead from its own root.

const HOLDS_SCHEMAS = new Set([
  ...['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else'],
  ...['items', 'prefixItems', 'contains', 'unevaluatedItems', 'contentSchema'],
  ...['additionalProperties', 'unevaluatedProperties', 'propertyNames'],
]);
const NAMES_SCHEMAS = new Set(['properties', 'patternProperties', 'dependentSchemas']);
/** In the document, definitions are components, and an `$id` would change where references lead. */
const DROPPED = new Set(['$schema', '$id', '$defs', 'definitions']);

/** Throws if the schema has none, or has one with a reference that leads outside it. */
export function toJsonSchema(schema: StandardSchema, side: Side): JsonObject {
  const { jsonSchema, vendor } = schema['~standard'];
  if (typeof jsonSchema?.[side] !== 'function')
    throw new Error(`this schema from ${vendor} has no ~standard.jsonSchema`);
  const root: unknown = JSON.parse(JSON.stringify(jsonSchema[side]({ target: 'draft-2020-12' })));
  if (!isObject(root)) throw new Error('its converter gave no object');
  const refs = new Set(refsIn(root));
  for (const ref of refs) {
    const target = resolveRef(root, ref);
    if (!isObject(target) && typeof target !== 'boolean')
      throw new Error(`the $ref "${ref}" leads to none of its parts`);
    for (const next of refsIn(target)) refs.add(next);
  }
  return root;
}

/** A copy with other references. A `$ref` in data, such as a `default`, is none. */
export function mapRefs(schema: unknown, map: (ref: string) => string): unknown {
  if (Array.isArray(schema)) return schema.map((each) => mapRefs(each, map));
  if (!isObject(schema)) return schema;
  const kept = Object.fromEntries(Object.entries(schema).filter(([key]) => !DROPPED.has(key)));
  return mapValues(kept, (value, key) => {
    if (key === '$ref') return map(String(value));
    if (NAMES_SCHEMAS.has(key) && isObject(value))
      return mapValues(value, (each) => mapRefs(each, map));
    return HOLDS_SCHEMAS.has(key) ? mapRefs(value, map) : value;
  });
}

export function refsIn(schema: unknown): string[] {
  const refs: string[] = [];
  mapRefs(schema, (ref) => (refs.push(ref), ref));
  return refs;
}

/** The schema, and all that it takes in through `$ref` and `allOf`. */
export function conjuncts(root: JsonObject, schema: unknown = root): JsonObject[] {
  const all = new Set([schema].filter(isObject));
  for (const { $ref, allOf } of all) {
    const target = typeof $ref === 'string' ? resolveRef(root, $ref) : undefined;
    for (const each of [target, allOf].flat().filter(isObject)) all.add(each);
  }
  return [...all];
}

export interface Property {
  readonly name: string;
  readonly schema: unknown;
  readonly isRequired: boolean;
}

/** Undefined unless the schema is an object with a list of keys, which a union or a record is not. */
export function propertiesOf(root: JsonObject): Property[] | undefined {
  const all = conjuncts(root);
  const lists = all.map(({ properties }) => properties).filter(isObject);
  if (lists.length === 0) return undefined;
  const required = new Set(all.flatMap((each) => each.required));
  return lists.flatMap((properties) =>
    Object.entries(properties).map(([name, schema]) => ({
      name,
      schema,
      isRequired: required.has(name),
    })),
  );
}

/** A schema for what fits all of these. */
export function allOf(schemas: readonly unknown[]): unknown {
  return combined('allOf', schemas);
}

export function anyOf(schemas: readonly unknown[]): unknown {
  return combined('anyOf', schemas);
}

function combined(keyword: string, schemas: readonly unknown[]): unknown {
  const distinct = [...new Map(schemas.map((each) => [JSON.stringify(each), each])).values()];
  return distinct.length > 1 ? { [keyword]: distinct } : (distinct[0] ?? {});
}
