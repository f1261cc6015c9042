import { isObject, resolveRef, type JsonObject } from '../validate/json';
import { nearestFields } from './coverage';
import { InputWriter } from './input';
import { mapValues } from './json-schema';
import type { Listing } from './paths';
import { responsesOf } from './responses';
import type { ParamKeys } from './trial';
import type { OperationFields } from './types';
import type { SchemaWriter } from './writer';

const WRITTEN_APART = new Set(['parameters', 'requestBody', 'responses', 'hidden']);
/** The headers that OpenAPI tells tools to ignore as parameters, with the field that stands for each. */
const IGNORED_HEADERS = new Map([
  ['authorization', 'operation({ security }), with a scheme in components.securitySchemes'],
  ['accept', 'the content of its responses. Credentials go in security'],
  ['content-type', 'the content of its requestBody. Credentials go in security'],
]);

/**
 * Writes an Operation Object, whose `operationId` is not yet unique, by laying what `operation` says
 * over what `validate` checks. `names` are those between the braces of the path. `base` is the part
 * of the document that the app has given.
 */
export function operationObjectOf(
  listing: Listing,
  names: readonly string[],
  writer: SchemaWriter,
  base: JsonObject,
): JsonObject {
  const [main] = listing;
  const fields = nearestFields(main.shared, main.fields);
  const others = Object.fromEntries(
    Object.entries(fields).filter(([key]) => !WRITTEN_APART.has(key)),
  );
  const { requestBody, security = base.security as OperationFields['security'] } = fields;
  const input = new InputWriter(listing, writer);
  const parameters = parametersOf(listing, names, input, writer, base);
  const body = input.requestBody();

  const isSecured = security !== undefined && security.length > 0;
  for (const { name, in: location } of parameters) {
    const header = location === 'header' ? String(name).toLowerCase() : '';
    const field = IGNORED_HEADERS.get(header);
    if (!field || (header === 'authorization' && isSecured)) continue;
    writer.gap(
      `OpenAPI ignores a header parameter named ${String(name)}, so generated clients do not send it. Describe it in ${field}.`,
    );
  }

  return {
    ...(writer.write(others, 'input', 'its operation') as JsonObject),
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: requestBody
      ? overlaid(body, writer.write(requestBody, 'input', 'its requestBody') as JsonObject)
      : body,
    responses: responsesOf(main, writer),
  };
}

/** Where several describe one parameter, the route's `operation` wins, then `validate`, then a `use`. */
function parametersOf(
  [main]: Listing,
  names: readonly string[],
  input: InputWriter,
  writer: SchemaWriter,
  base: JsonObject,
): JsonObject[] {
  function identityOf(parameter: JsonObject): string {
    const target = typeof parameter.$ref === 'string' && resolveRef(base, parameter.$ref);
    const { name, in: location, $ref } = isObject(target) ? target : parameter;
    return `${String(location)} ${location === 'header' ? String(name).toLowerCase() : String(name ?? $ref)}`;
  }

  function givenIn(fields: OperationFields | undefined, keys: ParamKeys): JsonObject[] {
    const given = writer.write(fields?.parameters ?? [], 'input', 'a parameter') as JsonObject[];
    // The path may have another name for a parameter, and a form of the route may lack it.
    return given.flatMap((each): JsonObject[] => {
      if (each.in !== 'path') return [each];
      const name = names[keys.indexOf(each.name as string)];
      return name === undefined ? [] : [{ ...each, name }];
    });
  }

  const all = new Map(input.parameters(names).map((each) => [identityOf(each), each]));
  for (const given of main.shared
    .toReversed()
    .flatMap(({ fields, keys }) => givenIn(fields, keys))) {
    const nearer = all.get(identityOf(given));
    all.set(identityOf(given), nearer ? overlaid(given, nearer) : given);
  }
  for (const given of givenIn(main.fields, main.keys))
    all.set(identityOf(given), overlaid(all.get(identityOf(given)), given));
  // OpenAPI forbids a path parameter that the path lacks, which a reference may still name.
  return [...all]
    .filter(([identity]) => !identity.startsWith('path ') || names.includes(identity.slice(5)))
    .map(([, parameter]) => parameter);
}

/** Lays `given` over `base`. A `$ref` is never merged, and a parameter gets `content` or `schema`, not both. */
function overlaid(base: JsonObject | undefined, given: JsonObject): JsonObject {
  if (!base || '$ref' in base || '$ref' in given) return given;
  if (!isObject(given.content))
    return { ...base, ...('schema' in given && { content: undefined }), ...given };
  // `validate` checks a value of any media type, so a media type without a schema gets that of `validate`.
  const [checked = { schema: base.schema }] = Object.values(base.content ?? {}) as JsonObject[];
  const content = mapValues(given.content, (media) => ({ ...checked, ...(media as JsonObject) }));
  return { ...base, schema: undefined, style: undefined, explode: undefined, ...given, content };
}
