import { conjuncts, isObject, resolveRef, type JsonObject } from '../validate/json';
import { ANY_MEMBER, SAME_VALUE } from '../validate/json-schema';

// Reads and combines JSON Schemas. The references in a schema lead from its own `root`.

const HOLDS_SCHEMAS = new Set([
  ...SAME_VALUE,
  ...ANY_MEMBER,
  ...['unevaluatedItems', 'unevaluatedProperties', 'contentSchema'],
]);
const NAMES_SCHEMAS = new Set(['properties', 'patternProperties', 'dependentSchemas']);
/** In the document, definitions are components, and an `$id` would change where references lead. */
const DROPPED = new Set(['$schema', '$id', '$defs', 'definitions']);

/** The result is built from entries, so that a key such as `__proto__` stays an ordinary key. */
export function mapValues(
  object: object,
  map: (value: unknown, key: string) => unknown,
): JsonObject {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));
}

/** Copies a schema and replaces its references. A `$ref` key in data, such as a `default`, is left alone. */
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

/** A reference that leads to no part of the schema, if the schema has one. */
export function brokenRefIn(root: JsonObject): string | undefined {
  const refs = new Set(refsIn(root));
  for (const ref of refs) {
    const target = resolveRef(root, ref);
    if (!isObject(target) && typeof target !== 'boolean') return ref;
    for (const next of refsIn(target)) refs.add(next);
  }
  return undefined;
}

/** One property of an object schema. */
export interface Field {
  readonly name: string;
  readonly root: JsonObject;
  readonly schema: unknown;
  readonly isRequired: boolean;
}

/** Undefined unless the schema is an object with a list of keys, which a union or a record is not. */
export function fieldsIn(root: JsonObject): Field[] | undefined {
  const all = conjuncts(root);
  const lists = all.map(({ properties }) => properties).filter(isObject);
  if (lists.length === 0) return undefined;
  const required = new Set(all.flatMap((each) => each.required));
  return lists.flatMap((properties) =>
    Object.entries(properties).map(([name, schema]) => ({
      name,
      root,
      schema,
      isRequired: required.has(name),
    })),
  );
}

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
