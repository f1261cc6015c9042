import { DESCRIBES } from '../../router/registry/handler';
import { printable } from '../../pattern/printable';
import { isSchema, type StandardSchema } from '../validate/standard-schema';
import { OBJECT, TEXT, listOf, type Kind } from './fields';
import { isObject } from './json';

/** An object of OpenAPI's. Where that has a schema, this may have a Standard Schema. */
type OpenApiObject = Readonly<Record<string, unknown>>;

/** The fields of OpenAPI's Operation Object. */
export interface OperationFields {
  /** In place of the name from `named`. */
  readonly operationId?: string | undefined;
  readonly summary?: string;
  readonly description?: string;
  readonly tags?: readonly string[];
  readonly deprecated?: boolean;
  /** By status. A schema stands for a JSON response. */
  readonly responses?: Readonly<Record<string | number, StandardSchema | OpenApiObject>>;
  /** Each is laid over the one with the same `name` and `in`, if the route or `validate` gives that. */
  readonly parameters?: readonly OpenApiObject[];
  /** Laid over the one that `validate` gives. */
  readonly requestBody?: OpenApiObject;
  readonly security?: readonly Readonly<Record<string, readonly string[]>>[];
  readonly servers?: readonly OpenApiObject[];
  readonly externalDocs?: OpenApiObject;
  readonly callbacks?: OpenApiObject;
  readonly [extension: `x-${string}`]: unknown;
}

const KINDS = new Map<string, Kind>([
  ['operationId', TEXT],
  ['summary', TEXT],
  ['description', TEXT],
  ['tags', listOf(TEXT)],
  ['deprecated', ['a boolean', (value) => typeof value === 'boolean']],
  ['responses', OBJECT],
  ['parameters', listOf(OBJECT)],
  ['requestBody', OBJECT],
  ['security', listOf(OBJECT)],
  ['servers', listOf(OBJECT)],
  ['externalDocs', OBJECT],
  ['callbacks', OBJECT],
]);
const STATUS = /^(?:[1-5](?:\d\d|XX)|default)$/;
const RESPONSE_FIELD = /^(?:description|summary|headers|content|links|\$ref|x-.*)$/;

/** Describes a route for `openapi`. It goes among the handlers, and is taken out of them. */
export function operation(
  fields: OperationFields,
): (req: unknown, res: unknown, next: () => void) => void {
  if (!OBJECT[1](fields)) refuse('takes an object, such as { summary, responses }');
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  for (const [key, value] of given.filter(([key]) => !key.startsWith('x-'))) {
    const [name, fits] =
      KINDS.get(key) ??
      refuse(`knows no field "${key}". Choose from ${[...KINDS.keys()].join(', ')}.`);
    if (!fits(value)) refuse(`takes for ${key} ${name}`);
  }
  for (const [status, response] of Object.entries(fields.responses ?? {})) {
    if (!STATUS.test(status))
      refuse(`takes responses by status, such as 200, 4XX or default, not "${status}"`);
    if (!isSchema(response) && !isResponseObject(response))
      refuse(
        `takes for response ${status} a Standard Schema, or an object such as { description, content }`,
      );
  }
  return Object.assign((_req: unknown, _res: unknown, next: () => void) => next(), {
    [DESCRIBES]: Object.fromEntries(given),
  });
}

function isResponseObject(value: unknown): boolean {
  return isObject(value) && Object.keys(value).every((key) => RESPONSE_FIELD.test(key));
}

function refuse(problem: string): never {
  throw new TypeError(printable(`operation ${problem}`));
}
