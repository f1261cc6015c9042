import type { Side, StandardSchema } from '../validate/standard-schema';
import type { GapReporter } from './gaps';
import { keysOfRef, resolveRef, sortedByKey, type JsonObject } from './json';
import { mapRefs, refsIn, toJsonSchema } from './json-schema';
import { UniqueNames } from './names';

/** What converters call a definition that has no name. The number may depend on what they did before. */
const GENERATED_NAME = /^(?:__schema|alias|intersection|union|type)?\d+$/;

/** What a reference leads to, apart from where its own references lead. */
interface Definition {
  readonly name: string;
  readonly schema: unknown;
  /** The same number for the same name and text. */
  readonly likeness: number;
  readonly refs: readonly string[];
  component?: string;
}

/** Converts a document's schemas, and gathers what they refer to as its `components.schemas`. */
export class Components {
  private readonly converted = new Map<StandardSchema, { [S in Side]?: JsonObject | string }>();
  private readonly definitions = new Map<JsonObject, Map<string, Definition>>();
  private readonly inputs = new Set<JsonObject>();
  private readonly likenesses = new Map<string, number>();
  private readonly namesByContent = new Map<string, string>();
  private readonly names = new UniqueNames();
  private readonly schemas = new Map<string, unknown>();

  /** `given` are the user's own schemas, which keep their names. */
  constructor(
    given: JsonObject = {},
    private readonly inputSuffix = '',
  ) {
    for (const [name, schema] of Object.entries(given))
      this.schemas.set(this.names.take(name), schema);
  }

  /** The schema's own JSON Schema. If there is none, that is a gap, in which `role` names the schema. */
  convert(
    schema: StandardSchema,
    side: Side,
    role: string,
    gap: GapReporter,
  ): JsonObject | undefined {
    const sides = this.converted.get(schema) ?? {};
    this.converted.set(schema, sides);
    try {
      sides[side] ??= toJsonSchema(schema, side);
    } catch (error) {
      sides[side] = String((error as Partial<Error> | undefined)?.message ?? error);
    }
    const result = sides[side];
    if (typeof result !== 'string' && side === 'input') this.inputs.add(result);
    if (typeof result !== 'string') return result;
    gap(`the schema of ${role} has no JSON Schema: ${result}`);
    return undefined;
  }

  /** A converted schema, or a part of it, as it stands in the document. */
  embed(root: JsonObject, part: unknown = root): unknown {
    const embedded = mapRefs(part, (ref) => this.refTo(root, ref));
    const isRecursive = part === root && this.definitions.get(root)?.has('#');
    return isRecursive ? { $ref: this.refTo(root, '#') } : embedded;
  }

  toObject(): JsonObject {
    return Object.fromEntries(sortedByKey(this.schemas));
  }

  private refTo(root: JsonObject, ref: string): string {
    const definition = this.definitionAt(root, ref);
    if (definition.component === undefined) {
      const content = this.contentOf(root, ref);
      const known = this.namesByContent.get(content);
      const name = (definition.component = known ?? this.names.take(definition.name));
      if (known === undefined) {
        this.namesByContent.set(content, name);
        this.schemas.set(
          name,
          mapRefs(definition.schema, (next) => this.refTo(root, next)),
        );
      }
    }
    return `#/components/schemas/${definition.component}`;
  }

  /** The same for two definitions only if they are alike, and so is all that they lead to. */
  private contentOf(root: JsonObject, start: string): string {
    const places = new Map([[start, 0]]);
    const content: number[][] = [];
    for (const ref of places.keys()) {
      const { likeness, refs } = this.definitionAt(root, ref);
      for (const next of refs) if (!places.has(next)) places.set(next, places.size);
      content.push([likeness, ...refs.map((next) => places.get(next)!)]);
    }
    return content.join(';');
  }

  private definitionAt(root: JsonObject, ref: string): Definition {
    const known = this.definitions.get(root) ?? new Map<string, Definition>();
    this.definitions.set(root, known);
    if (!known.has(ref)) {
      const [name, schema] = [
        nameOf(ref) + (this.inputs.has(root) ? this.inputSuffix : ''),
        resolveRef(root, ref),
      ];
      const text = JSON.stringify([name, mapRefs(schema, () => '')]);
      if (!this.likenesses.has(text)) this.likenesses.set(text, this.likenesses.size);
      known.set(ref, { name, schema, likeness: this.likenesses.get(text)!, refs: refsIn(schema) });
    }
    return known.get(ref)!;
  }
}

/** In the characters that OpenAPI allows. Tools that keep components in an object would lose `__proto__`. */
function nameOf(ref: string): string {
  const keys = keysOfRef(ref)!;
  const name = keys.length === 2 && /^(?:\$defs|definitions)$/.test(keys[0]!) ? keys[1]! : '';
  const isUsable = name !== '' && name !== '__proto__' && !GENERATED_NAME.test(name);
  return isUsable ? name.replace(/[^\w.-]/g, '_') : 'Schema';
}
