import { STATUS_CODES } from 'node:http';
import { isSchema, type Side } from '../validate/standard-schema';
import type { Components } from './components';
import type { GapReporter } from './gaps';
import { InputWriter } from './input';
import { isObject, mapValues, type JsonObject } from './json';
import type { Listing } from './paths';

export interface Description {
  /** The Operation Object, whose `operationId` is not yet unique. */
  readonly operation: JsonObject;
  /** The references that the app has written by hand. */
  readonly refs: readonly string[];
}

/** Lays what `operation` says over what the route and `validate` do. `names` are those in the path. */
export function describe(
  listing: Listing,
  names: readonly string[],
  components: Components,
  gap: GapReporter,
): Description {
  const [main] = listing;
  const { parameters = [], requestBody, responses = {}, ...others } = main.fields ?? {};
  const refs: string[] = [];

  /** A copy, with JSON Schema in place of each Standard Schema. */
  function written(value: unknown, side: Side, role: string): unknown {
    if (isSchema(value)) {
      const root = components.convert(value, side, role, gap);
      return root ? components.embed(root) : {};
    }
    if (Array.isArray(value)) return value.map((each) => written(each, side, role));
    if (!isObject(value) || typeof value.toJSON === 'function') return value;
    if (typeof value.$ref === 'string') refs.push(value.$ref);
    return mapValues(value, (each) => written(each, side, role));
  }

  function response(given: unknown, status: string): unknown {
    const fields = isSchema(given) ? { content: { 'application/json': { schema: given } } } : given;
    const description = STATUS_CODES[status] ?? 'Response';
    return overlaid({ description }, written(fields, 'output', `its response ${status}`));
  }

  const input = new InputWriter(components, gap);
  const all = input.parameters(listing, names);
  for (const given of written(parameters, 'input', 'a parameter') as JsonObject[]) {
    // The path may have another name for it, and a form of the route may lack it.
    const name = given.in === 'path' ? names[main.keys.indexOf(given.name as string)] : given.name;
    const at = all.findIndex((each) => each.name === name && each.in === given.in);
    if (at >= 0) all[at] = { ...overlaid(all[at], given), name };
    else if (given.in !== 'path') all.push(given);
  }
  const body = input.requestBody(main);

  const operation = {
    ...(written(others, 'input', 'its operation') as JsonObject),
    parameters: all.length > 0 ? all : undefined,
    requestBody: requestBody
      ? overlaid(body, written(requestBody, 'input', 'its requestBody'))
      : body,
    // OpenAPI 3.1 needs none, but viewers then show no answer to a request.
    responses:
      Object.keys(responses).length > 0
        ? mapValues(responses, response)
        : { default: { description: 'Response' } },
  };
  return { operation, refs };
}

/** A reference stands alone, and a parameter has `content` or a `schema`, never both. */
function overlaid(base: JsonObject | undefined, given: unknown): JsonObject {
  const over = given as JsonObject;
  if ('$ref' in over) return over;
  return { ...base, ...('content' in over && { schema: undefined }), ...over };
}
