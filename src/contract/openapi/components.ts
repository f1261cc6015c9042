import { getOrInsert } from '../../pattern/maps';
import { keysOfRef, resolveRef, type JsonObject } from '../validate/json';
import type { Side } from '../validate/standard-schema';
import { mapRefs, refsIn } from './json-schema';
import { UniqueNames } from './names';

/** What converters call a definition that has no name. The number may depend on earlier conversions. */
const GENERATED_NAME = /^(?:__schema|alias|intersection|union|type)?\d+$/;

/** The schema that a reference leads to. */
interface Definition {
  readonly name: string;
  readonly schema: unknown;
  /** Two definitions share this number if they have the same name and differ at most in their `$ref`s. */
  readonly likeness: number;
  readonly refs: readonly string[];
  /** Its name in `components.schemas`, once it stands there. */
  component?: string;
}

/** The input or output side of one converted schema, with the definitions read from it so far. */
interface Source {
  readonly root: JsonObject;
  readonly suffix: string;
  readonly definitions: Map<string, Definition>;
}

/** Gathers the named and recursive schemas of a document as its `components.schemas`. */
export class Components {
  private readonly sources = new Map<JsonObject, Source>();
  private readonly likenesses = new Map<string, number>();
  private readonly namesByContent = new Map<string, string>();
  private readonly names = new UniqueNames();
  readonly schemas = new Map<string, unknown>();

  /** `taken` are the names of the app's own components, which no converted schema may replace. */
  constructor(
    taken: readonly string[],
    private readonly inputSuffix = '',
  ) {
    for (const name of taken) this.names.take(name);
  }

  /** A converted schema, or a part of it, with references that lead to the document's components. */
  embed(root: JsonObject, side: Side, part: unknown = root): unknown {
    const suffix = side === 'input' ? this.inputSuffix : '';
    const source = getOrInsert(this.sources, root, () => ({
      root,
      suffix,
      definitions: new Map(),
    }));
    const embedded = mapRefs(part, (ref) => this.refTo(source, ref));
    const isRecursive = part === root && source.definitions.has('#');
    return isRecursive ? { $ref: this.refTo(source, '#') } : embedded;
  }

  private refTo(source: Source, ref: string): string {
    const definition = this.definitionAt(source, ref);
    if (definition.component === undefined) {
      const content = this.contentOf(source, ref);
      const known = this.namesByContent.get(content);
      const name = (definition.component = known ?? this.names.take(definition.name));
      if (known === undefined) {
        this.namesByContent.set(content, name);
        this.schemas.set(
          name,
          mapRefs(definition.schema, (next) => this.refTo(source, next)),
        );
      }
    }
    return `#/components/schemas/${definition.component}`;
  }

  /** A key that two definitions share only if they are alike, and so are all those that they refer to. */
  private contentOf(source: Source, start: string): string {
    const places = new Map([[start, 0]]);
    const content: number[][] = [];
    for (const ref of places.keys()) {
      const { likeness, refs } = this.definitionAt(source, ref);
      for (const next of refs) if (!places.has(next)) places.set(next, places.size);
      content.push([likeness, ...refs.map((next) => places.get(next)!)]);
    }
    return content.join(';');
  }

  private definitionAt({ root, suffix, definitions }: Source, ref: string): Definition {
    return getOrInsert(definitions, ref, () => {
      const [name, schema] = [nameOf(ref) + suffix, resolveRef(root, ref)];
      const text = JSON.stringify([name, mapRefs(schema, () => '')]);
      const likeness = getOrInsert(this.likenesses, text, () => this.likenesses.size);
      return { name, schema, likeness, refs: refsIn(schema) };
    });
  }
}

/** Keeps to the characters that OpenAPI allows, and avoids `__proto__`, which other tools would lose. */
function nameOf(ref: string): string {
  const keys = keysOfRef(ref)!;
  const name = keys.length === 2 && /^(?:\$defs|definitions)$/.test(keys[0]!) ? keys[1]! : '';
  const isUsable = name !== '' && name !== '__proto__' && !GENERATED_NAME.test(name);
  return isUsable ? name.replace(/[^\w.-]/g, '_') : 'Schema';
}
