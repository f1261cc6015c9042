import { STATUS_CODES } from 'node:http';
import { isObject, type JsonObject } from '../validate/json';
import { PARTS } from '../validate/schemas';
import { isSchema } from '../validate/standard-schema';
import type { Endpoint } from './endpoints';
import { mapValues } from './json-schema';
import type { SchemaWriter } from './writer';

const STATUSES_WITHOUT_BODY = ['204', '304'];

/**
 * An operation's `responses`. What an `operation` says of a status is laid over the schema that
 * `validate` has for it, and the route's own response replaces one from a `use`.
 */
export function responsesOf(endpoint: Endpoint, writer: SchemaWriter): JsonObject {
  const { route, fields, shared, validations } = endpoint;
  const contracts = validations.filter(({ bindsResponses }) => bindsResponses);
  const checked: JsonObject = Object.assign({}, ...contracts.map((c) => c.schemas.responses));
  const inherited: JsonObject = Object.assign({}, ...shared.map((s) => s.fields.responses));
  const own: JsonObject = fields?.responses ?? {};
  const all = { ...inherited, ...checked, ...own };

  const responses = mapValues(all, (_, status) => {
    const write = (given: unknown): JsonObject =>
      writer.write(responseObject(given, status), 'output', `its response ${status}`) as JsonObject;
    const base = status in checked ? write(checked[status]) : undefined;
    const given = status in own || !base ? write(all[status]) : {};
    if ('$ref' in given) return given;
    // OpenAPI 3.1 has no `summary` on a response, so its text opens the description.
    const { summary, description, content, ...others } = given;
    const text = [summary, description].filter((each) => each !== undefined);
    return {
      description: text.length > 0 ? text.join('\n\n') : (STATUS_CODES[status] ?? 'Response'),
      ...others,
      content: base?.content ? overlaidContent(base.content as JsonObject, content) : content,
    };
  });

  const takesInput = validations.some(({ schemas }) => PARTS.some((part) => schemas[part]));
  // The body of a 400 is up to the app's error handler, so none is described.
  if (takesInput && !('4XX' in all)) responses[400] ??= { description: STATUS_CODES[400] };
  // Generated clients expect only the listed responses, so a route that does not say how it answers
  // gets a `default`.
  const saysHowItAnswers =
    Object.keys(own).length > 0 ||
    contracts.some(({ layer, schemas }) => layer === route.layer && schemas.responses) ||
    Object.keys(all).some((status) => /^[23d]/.test(status));
  return saysHowItAnswers ? responses : { ...responses, default: { description: 'Response' } };
}

/** A bare schema stands for JSON, and `null` for no body. */
function responseObject(given: unknown, status: string): JsonObject {
  if (!isSchema(given)) return isObject(given) ? given : {};
  const hasBody = !STATUSES_WITHOUT_BODY.includes(status);
  return hasBody ? { content: { 'application/json': { schema: given } } } : {};
}

/** Merges by media type, so that an `example` for JSON is added to the schema from `validate`. */
function overlaidContent(base: JsonObject, given: unknown): JsonObject {
  return mapValues({ ...base, ...(given as JsonObject) }, (media, type) => ({
    ...(base[type] as JsonObject),
    ...(media as JsonObject),
  }));
}
