import { isObject, type JsonObject } from '../validate/json';
import { jsonSchemaOf } from '../validate/json-schema';
import { isSchema, type Side, type StandardSchema } from '../validate/standard-schema';
import type { Components } from './components';
import type { GapReporter } from './gaps';
import { brokenRefIn, mapValues } from './json-schema';

/** Turns the schemas of one route into JSON Schema, and reports what is lost as that route's gaps. */
export class SchemaWriter {
  /** The references that the app has written by hand, to be checked once the document is whole. */
  readonly refs: string[] = [];

  constructor(
    readonly components: Components,
    readonly gap: GapReporter,
  ) {}

  /** The schema's own JSON Schema, if it has one. `role` names the schema in gaps, as in "its body". */
  convert(schema: StandardSchema, side: Side, role: string): JsonObject | undefined {
    const { root, unwritten, coercedBooleans } = jsonSchemaOf(schema, side);
    const subject = (path: readonly string[]): string =>
      path.length > 0 ? `the field ${path.join('.')} of ${role}` : `the schema of ${role}`;
    const lacks = (path: readonly string[], cause: string): void =>
      this.gap(
        `${subject(path)} has no JSON Schema: ${cause.replace(/\.$/, '')}. ${advice(cause)}`,
      );

    for (const { path, cause } of unwritten) lacks(path, cause);
    for (const path of coercedBooleans) {
      this.gap(
        `${subject(path)} is z.coerce.boolean(), which reads the text "false" as true. Write z.boolean(): validate decodes true and false for it.`,
      );
    }
    const brokenRef = root && brokenRefIn(root);
    if (brokenRef === undefined) return root;
    lacks([], `the $ref "${brokenRef}" leads to none of its parts`);
    return undefined;
  }

  /** Copies what the app has written, with JSON Schema in place of each Standard Schema. */
  write(value: unknown, side: Side, role: string): unknown {
    if (isSchema(value)) {
      const root = this.convert(value, side, role);
      return root ? this.components.embed(root, side) : {};
    }
    if (Array.isArray(value)) return value.map((each) => this.write(each, side, role));
    if (!isObject(value) || typeof value.toJSON === 'function') return value;
    if (typeof value.$ref === 'string') this.refs.push(value.$ref);
    return mapValues(value, (each) => this.write(each, side, role));
  }
}

function advice(cause: string): string {
  return cause.includes('valibot has no')
    ? 'Wrap it in toStandardJsonSchema() from @valibot/to-json-schema.'
    : 'The document allows any value there. To say more, use a schema that names its JSON type.';
}
