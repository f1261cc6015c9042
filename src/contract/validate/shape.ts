import { oncePer } from '../../pattern/maps';
import { branches, memberOf, type JsonObject } from './json';
import { jsonSchemaOf, kindOf } from './json-schema';
import type { StandardSchema } from './standard-schema';

/** What a value may be at one place of a JSON Schema, with references and unions laid flat. */
export class Shape {
  /** JSON Schema's types, and the `FieldKind`s that say more about them. */
  private readonly types: ReadonlySet<unknown>;
  private readonly fields: readonly JsonObject[];
  private readonly named = new Map<string, Shape>();
  /** The properties that the value may have. */
  readonly names: ReadonlySet<string>;
  readonly isUnion: boolean;

  constructor(
    private readonly root: JsonObject,
    schemas: readonly unknown[],
    private readonly isTop = false,
  ) {
    const fields = [...new Set(schemas.flatMap((schema) => branches(root, schema)))];
    this.fields = fields;
    this.types = new Set(fields.flatMap(typesOf));
    this.names = new Set(fields.flatMap(({ properties }) => Object.keys(properties ?? {})));
    this.isUnion = fields.some(({ anyOf, oneOf }) => anyOf ?? oneOf);
  }

  allows(type: string): boolean {
    return this.types.has(type);
  }

  /** Whether the schema may want `text` as a string. An enum of strings counts only if it lists `text`. */
  allowsText(text: string): boolean {
    return this.fields.some(
      (field) => typesOf(field).includes('string') && (valuesOf(field)?.includes(text) ?? true),
    );
  }

  /** The shape of an array's item, or of an object's property. */
  at(key: number | string): Shape {
    return typeof key === 'number' ? this.item(key) : this.property(key);
  }

  private property(name: string): Shape {
    const known = this.named.get(name);
    if (known) return known;
    const schemas = this.fields.flatMap(
      ({ properties, patternProperties, additionalProperties }) =>
        memberOf(properties, name) ?? [
          ...Object.values(patternProperties ?? {}),
          additionalProperties,
        ],
    );
    const shape = new Shape(this.root, schemas);
    // Only declared top-level properties are cached, or requests could fill the memory with new key paths.
    if (this.isTop && this.names.has(name)) this.named.set(name, shape);
    return shape;
  }

  private item(index: number): Shape {
    return new Shape(
      this.root,
      this.fields.map(({ prefixItems, items }) => memberOf(prefixItems, String(index)) ?? items),
    );
  }
}

function valuesOf(field: JsonObject): unknown[] | undefined {
  return 'const' in field ? [field.const] : (field.enum as unknown[] | undefined);
}

function typesOf(field: JsonObject): unknown[] {
  const kind = kindOf(field);
  if (kind !== undefined && kind !== 'preprocessed') return [kind];
  const listed = valuesOf(field)?.map((value) => (value === null ? 'null' : typeof value)) ?? [];
  return [kind, field.type, listed].flat().map((type) => (type === 'integer' ? 'number' : type));
}

/** A schema with no JSON Schema has a shape that allows nothing, so nothing is decoded for it. */
export const shapeOf = oncePer((schema: StandardSchema): Shape => {
  const { root = {} } = jsonSchemaOf(schema, 'input');
  return new Shape(root, [root], true);
});
