import { groupBy } from '../../pattern/maps';
import { branches, isObject, type JsonObject } from '../validate/json';
import { isFile, jsonSchemaOf } from '../validate/json-schema';
import type { Schemas } from '../validate/schemas';
import { resultNow } from '../validate/standard-schema';
import { schemaPatternOf } from './constraint';
import type { Validation } from './coverage';
import type { Endpoint } from './endpoints';
import { allOf, anyOf, fieldsIn, type Field } from './json-schema';
import type { Listing } from './paths';
import { parametersOf } from './template';
import type { SchemaWriter } from './writer';

/** OpenAPI's `in` for each part of a request whose keys are parameters, the path aside. */
const LOCATIONS = { query: 'query', headers: 'header', cookies: 'cookie' } as const;
const METHODS_WITHOUT_BODY = ['GET', 'HEAD', 'TRACE'];
const DEEP_OBJECT = { style: 'deepObject', explode: true };

type NamedPart = keyof typeof LOCATIONS;

/** Writes an operation's `parameters` and `requestBody` from each `validate` that its requests pass. */
export class InputWriter {
  private readonly main: Endpoint;

  constructor(
    private readonly listing: Listing,
    private readonly writer: SchemaWriter,
  ) {
    [this.main] = listing;
  }

  /** `names` are those between the braces of the path. */
  parameters(names: readonly string[]): JsonObject[] {
    const inPath = names.map((name, i) => {
      const schema = anyOf(this.listing.map((endpoint) => this.pathSchema(endpoint, i)));
      return { name, in: 'path', required: true, ...described(schema) };
    });
    const parts = Object.keys(LOCATIONS) as NamedPart[];
    return [...inPath, ...parts.flatMap((part) => this.parametersIn(part))];
  }

  requestBody(): JsonObject | undefined {
    const { validations, method } = this.main;
    const all = validations.filter(({ schemas }) => schemas.body ?? schemas.form);
    const hasNoBody = METHODS_WITHOUT_BODY.includes(method);
    const kept = all.filter(({ isForEveryMethod }) => !(hasNoBody && isForEveryMethod));
    if (all.some((each) => !kept.includes(each) && needsBody(each.schemas))) {
      this.writer.gap(
        `a validate() for every method requires a body, which clients do not send with ${method}. Move it to the routes that take a body.`,
      );
    }
    if (kept.length === 0) return undefined;

    const roots = kept
      .map(({ schemas: { body, form } }) =>
        this.writer.convert((body ?? form)!, 'input', body ? 'its body' : 'its form'),
      )
      .filter(isObject);
    const schema = allOf(roots.map((root) => this.writer.components.embed(root, 'input')));
    const isForm = kept.some(({ schemas }) => schemas.form);
    return {
      required: this.isRequired(kept, needsBody),
      content: isForm ? formContent(roots, schema) : { 'application/json': { schema } },
    };
  }

  private pathSchema({ template, validations }: Endpoint, index: number): unknown {
    const parameter = parametersOf(template)[index]!;
    const fields = validations.flatMap(({ schemas, keys }) =>
      this.fieldsOf(schemas, 'params').filter(({ name }) => name === keys[index]),
    );
    // The schema of `*name` is for a list of segments, but the client sends one string.
    const own =
      fields.length === 0 || parameter.capture?.splitAt ? { type: 'string' } : this.embed(fields);
    const pattern = schemaPatternOf(parameter);
    if (pattern === undefined) return own;
    return isObject(own) && !('pattern' in own) ? { ...own, pattern } : { allOf: [own], pattern };
  }

  private parametersIn(part: NamedPart): JsonObject[] {
    const { validations } = this.main;
    const keyOf = ({ name }: Field): string => (part === 'headers' ? name.toLowerCase() : name);
    const fields = validations.flatMap(({ schemas }) => this.fieldsOf(schemas, part));
    return [...groupBy(fields, keyOf)].map(([key, alike]) => {
      const needsIt = ({ [part]: schema }: Schemas): boolean => {
        const root = schema && jsonSchemaOf(schema, 'input').root;
        return (root && fieldsIn(root))?.some((f) => f.isRequired && keyOf(f) === key) ?? false;
      };
      return {
        name: alike[0]!.name,
        in: LOCATIONS[part],
        required: this.isRequired(validations, needsIt),
        ...(part === 'query' && alike.some(mayBeObject) && DEEP_OBJECT),
        ...described(this.embed(alike)),
      };
    });
  }

  /**
   * Input is required if a `validate` needs it, and so does every route that can answer once that
   * `validate` is skipped.
   */
  private isRequired(all: readonly Validation[], needsIt: (schemas: Schemas) => boolean): boolean {
    const needing = all.filter(({ schemas }) => needsIt(schemas));
    if (needing.some(({ detours }) => detours.every((other) => other.some(needsIt)))) return true;
    if (needing.length > 0) {
      this.writer.gap(
        "its input is listed as optional, since next('route') or next('router') can skip the validate() that requires it. Say in its description when the input is needed.",
      );
    }
    return false;
  }

  private fieldsOf(schemas: Schemas, part: NamedPart | 'params'): Field[] {
    const schema = schemas[part];
    const root = schema && this.writer.convert(schema, 'input', `its ${part}`);
    if (!root) return [];
    const fields = fieldsIn(root);
    if (!fields) {
      this.writer.gap(
        `the schema of its ${part} is no object with a list of keys. List the parameters in operation({ parameters }).`,
      );
    }
    return fields ?? [];
  }

  private embed(fields: readonly Field[]): unknown {
    const { components } = this.writer;
    return allOf(fields.map(({ root, schema }) => components.embed(root, 'input', schema)));
  }
}

function formContent(roots: readonly JsonObject[], schema: unknown): JsonObject {
  // A form may be a union of objects, and a file in any of them makes it multipart.
  const fields = roots.flatMap((root) =>
    branches(root, root).flatMap(({ properties }) =>
      Object.entries(properties ?? {}).map(([name, schema]) => ({ name, root, schema })),
    ),
  );
  const nested = fields.filter(mayBeObject).map(({ name }) => [name, DEEP_OBJECT]);
  const type = fields.some(holdsFile) ? 'multipart/form-data' : 'application/x-www-form-urlencoded';
  return {
    [type]: { schema, encoding: nested.length > 0 ? Object.fromEntries(nested) : undefined },
  };
}

function holdsFile({ root, schema }: Pick<Field, 'root' | 'schema'>): boolean {
  const own = branches(root, schema);
  const items = own.flatMap(({ items, prefixItems }) => [items, prefixItems].flat());
  return [...own, ...items.flatMap((item) => branches(root, item))].some(isFile);
}

/** True also for a nullable object, and for a union with an object in it. */
function mayBeObject({ root, schema }: Pick<Field, 'root' | 'schema'>): boolean {
  return branches(root, schema).some(({ type }) => [type].flat().includes('object'));
}

/** Viewers show the description of a parameter, and not that of its schema. */
function described(schema: unknown): JsonObject {
  const description = isObject(schema) ? schema.description : undefined;
  return typeof description === 'string' ? { description, schema } : { schema };
}

/** JSON Schema cannot say that a body may be missing, so the schema itself is asked. */
function needsBody({ body, form }: Schemas): boolean {
  const schema = body ?? form;
  if (!schema) return false;
  const result = resultNow(schema, undefined);
  return !result || result.issues !== undefined;
}
