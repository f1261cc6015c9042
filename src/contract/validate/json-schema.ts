import { getOrInsert } from '../../pattern/maps';
import { CAUSE, KIND, libraryOptionsFor, type FieldKind } from './converters';
import { isObject, resolveRef, type JsonObject } from './json';
import type { Side, StandardSchema } from './standard-schema';

// A schema's JSON Schema, from which requests are decoded and the OpenAPI document is written.

/** The names of the properties that lead to a field; `*` stands for any item or any other key. */
export type FieldPath = readonly string[];

export interface Conversion {
  /** Undefined if the schema as a whole has no JSON Schema. All callers share it, so none may change it. */
  readonly root: JsonObject | undefined;
  /** The fields that are written as "any value", and why. Without a `root`, one entry with an empty path. */
  readonly unwritten: readonly { readonly path: FieldPath; readonly cause: string }[];
  /** The fields that are `z.coerce.boolean()`, which reads the text `false` as true. */
  readonly coercedBooleans: readonly FieldPath[];
}

/** The keywords whose schemas describe the value itself, and those whose schemas describe its members. */
export const SAME_VALUE = ['allOf', 'anyOf', 'oneOf', 'not', 'if', 'then', 'else'];
export const ANY_MEMBER = [
  'items',
  'prefixItems',
  'contains',
  'additionalProperties',
  'propertyNames',
];
const BOUNDS = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum'];
const SAYS_WHAT = ['type', 'enum', 'const', '$ref', 'allOf', 'anyOf', 'oneOf'];

const conversions: Record<Side, WeakMap<StandardSchema, Conversion>> = {
  input: new WeakMap(),
  output: new WeakMap(),
};
const kinds = new WeakMap<JsonObject, FieldKind>();

/** Converts each side of a schema once, and never throws. References lead from the result's own root. */
export function jsonSchemaOf(schema: StandardSchema, side: Side): Conversion {
  return getOrInsert(conversions[side], schema, () => convert(schema, side));
}

/** The `FieldKind` of a field in a `Conversion`'s `root`, such as `date`, if it has one. */
export function kindOf(field: JsonObject): FieldKind | undefined {
  return kinds.get(field);
}

/** Whether this part of a JSON Schema stands for an uploaded file. */
export function isFile(field: JsonObject): boolean {
  return field.format === 'binary';
}

function convert(schema: StandardSchema, side: Side): Conversion {
  try {
    const { jsonSchema, vendor } = schema['~standard'];
    if (typeof jsonSchema?.[side] !== 'function')
      throw new Error(`this schema from ${vendor} has no ~standard.jsonSchema`);
    const libraryOptions = libraryOptionsFor(vendor, side);
    const given = jsonSchema[side]({ target: 'draft-2020-12', libraryOptions });
    if (!isObject(given)) throw new Error('its converter gave no object');
    const text = JSON.stringify(given, (_key, value: unknown) =>
      typeof value === 'bigint' ? Number(value) : value,
    );
    return collectNotes(JSON.parse(text) as JsonObject);
  } catch (error) {
    const cause = String((error as Partial<Error> | undefined)?.message ?? error);
    return { root: undefined, unwritten: [{ path: [], cause }], coercedBooleans: [] };
  }
}

/** Takes the converters' notes out of the JSON Schema. A definition is reported where it is first used. */
function collectNotes(root: JsonObject): Conversion {
  const unwritten: Conversion['unwritten'][number][] = [];
  const coercedBooleans: FieldPath[] = [];
  const seen = new Set<JsonObject>();

  function visit(field: unknown, path: FieldPath): void {
    if (Array.isArray(field)) return field.forEach((each) => visit(each, path));
    if (!isObject(field) || seen.has(field)) return;
    seen.add(field);
    const { [KIND]: kind, [CAUSE]: cause, $ref, properties, patternProperties } = field;
    delete field[KIND];
    delete field[CAUSE];
    if (kind) kinds.set(field, kind as FieldKind);
    if (kind === 'coerced' && field.type === 'boolean') coercedBooleans.push(path);
    if (cause && !SAYS_WHAT.some((keyword) => keyword in field))
      unwritten.push({ path, cause: String(cause) });
    // Valibot writes the bound of a date as text, which JSON Schema forbids.
    for (const bound of BOUNDS) if (typeof field[bound] === 'string') delete field[bound];

    if (typeof $ref === 'string') visit(resolveRef(root, $ref), path);
    for (const keyword of SAME_VALUE) visit(field[keyword], path);
    for (const [name, each] of Object.entries(properties ?? {})) visit(each, [...path, name]);
    for (const keyword of ANY_MEMBER) visit(field[keyword], [...path, '*']);
    visit(Object.values(patternProperties ?? {}), [...path, '*']);
  }

  visit(root, []);
  return { root, unwritten, coercedBooleans };
}
