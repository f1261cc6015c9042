import { isPending, type StandardSchema } from '../validate/standard-schema';
import type { Components } from './components';
import { patternOf } from './constraint';
import type { Endpoint } from './endpoints';
import type { GapReporter } from './gaps';
import { isObject, type JsonObject } from './json';
import { allOf, anyOf, conjuncts, propertiesOf, type Property } from './json-schema';
import type { Listing } from './paths';
import { parametersOf } from './template';
import type { Check } from './trial';

/** A key of `req.params`, `req.query` or `req.headers`, with the JSON Schema that it is from. */
interface Field extends Property {
  readonly root: JsonObject;
}

/** Writes what an operation takes: its `parameters` and its `requestBody`. */
export class InputWriter {
  constructor(
    private readonly components: Components,
    private readonly gap: GapReporter,
  ) {}

  parameters(listing: Listing, names: readonly string[]): JsonObject[] {
    const [{ checks }] = listing;
    const inPath = names.map((name, i) => {
      const schema = anyOf(listing.map((endpoint) => this.pathSchema(endpoint, i)));
      return { name, in: 'path', required: true, ...described(schema) };
    });
    return [...inPath, ...this.named(checks, 'query'), ...this.named(checks, 'headers')];
  }

  requestBody({ checks }: Endpoint): JsonObject | undefined {
    const schemas = checks.flatMap((check) => check.schemas.body ?? []);
    if (schemas.length === 0) return undefined;
    const embedded = schemas.flatMap((schema) => {
      const root = this.components.convert(schema, 'input', 'its body', this.gap);
      return root ? [this.components.embed(root)] : [];
    });
    return {
      required: !schemas.every(takesUndefined),
      content: { 'application/json': { schema: allOf(embedded) } },
    };
  }

  private pathSchema({ template, checks }: Endpoint, index: number): unknown {
    const parameter = parametersOf(template)[index]!;
    const fields = checks.flatMap((check) =>
      this.fieldsOf(check, 'params').filter(({ name }) => name === check.keys[index]),
    );
    // The schema of `*name` is for a list of segments, and the client sends text.
    const own =
      fields.length === 0 || parameter.capture?.splitAt ? { type: 'string' } : this.embed(fields);
    const pattern = patternOf(parameter);
    if (pattern === undefined) return own;
    return isObject(own) && !('pattern' in own) ? { ...own, pattern } : { allOf: [own], pattern };
  }

  private named(checks: readonly Check[], part: 'query' | 'headers'): JsonObject[] {
    const fields = checks.flatMap((check) => this.fieldsOf(check, part));
    return [...new Set(fields.map(({ name }) => name))].map((name) => {
      const alike = fields.filter((field) => field.name === name);
      const isNested = alike.some(({ root, schema }) =>
        conjuncts(root, schema).some(({ type }) => type === 'object'),
      );
      return {
        name,
        in: part === 'query' ? 'query' : 'header',
        required: alike.some(({ isRequired }) => isRequired),
        ...(part === 'query' && isNested && { style: 'deepObject', explode: true }),
        ...described(this.embed(alike)),
      };
    });
  }

  private fieldsOf({ schemas }: Check, part: 'params' | 'query' | 'headers'): Field[] {
    const schema = schemas[part];
    const root = schema && this.components.convert(schema, 'input', `its ${part}`, this.gap);
    if (!root) return [];
    const properties = propertiesOf(root);
    if (!properties) this.gap(`the schema of its ${part} is no object with a list of keys.`);
    return (properties ?? []).map((property) => ({ ...property, root }));
  }

  private embed(fields: readonly Field[]): unknown {
    return allOf(fields.map(({ root, schema }) => this.components.embed(root, schema)));
  }
}

/** Viewers show the description of a parameter, and not that of its schema. */
function described(schema: unknown): JsonObject {
  const description = isObject(schema) ? schema.description : undefined;
  return typeof description === 'string' ? { description, schema } : { schema };
}

/** JSON Schema cannot say that a body may be missing, so the schema itself is asked. */
function takesUndefined(schema: StandardSchema): boolean {
  try {
    const result = schema['~standard'].validate(undefined);
    if (!isPending(result)) return !result.issues;
    result.then(undefined, () => {});
    return false;
  } catch {
    return false;
  }
}
