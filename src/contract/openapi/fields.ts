import { printable } from '../../pattern/printable';
import { isObject } from '../validate/json';
import { isSchema } from '../validate/standard-schema';
import type { OperationFields } from './types';

// Checks the fields that users give to `operation` and to `openapi`, and throws a TypeError for a wrong one.

/** What a value must be, in words for the error and as a test. */
type Rule = readonly [name: string, fits: (value: unknown) => boolean];

const TEXT: Rule = ['a string', (value) => typeof value === 'string'];
const BOOLEAN: Rule = ['a boolean', (value) => typeof value === 'boolean'];
const OBJECT: Rule = ['an object of OpenAPI', (value) => isObject(value) && !isSchema(value)];

function listOf([name, fits]: Rule): Rule {
  return [`an array, each item ${name}`, (value) => Array.isArray(value) && value.every(fits)];
}

function objectWith(key: string): Rule {
  return [`an object with a ${key}`, (value) => isObject(value) && typeof value[key] === 'string'];
}

function objectOf(name: string, [, fits]: Rule): Rule {
  return [name, (value) => isObject(value) && Object.values(value).every(fits)];
}

const FIELDS = new Map<string, Rule>([
  ['operationId', TEXT],
  ['summary', TEXT],
  ['description', TEXT],
  ['tags', listOf(TEXT)],
  ['deprecated', BOOLEAN],
  ['hidden', BOOLEAN],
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

const OPTIONS = new Map<string, Rule>([
  ['info', OBJECT],
  ['servers', listOf(objectWith('url'))],
  ['security', listOf(objectOf('an object such as { "bearer": [] }', listOf(TEXT)))],
  ['tags', listOf(objectWith('name'))],
  ['components', objectOf('an object of objects, such as { "securitySchemes": {} }', OBJECT)],
  [
    'inputSuffix',
    [
      'a string of letters, digits, ".", "_" and "-"',
      (value) => typeof value === 'string' && /^[\w.-]+$/.test(value),
    ],
  ],
  ['onGap', ['a function', (value) => typeof value === 'function']],
]);

export function checkFields(fields: OperationFields): void {
  if (!OBJECT[1](fields)) refuse('takes an object, such as { summary, responses }');
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  for (const [key, value] of given.filter(([key]) => !key.startsWith('x-'))) {
    const [name, fits] =
      FIELDS.get(key) ??
      refuse(`knows no field "${key}". Choose from ${[...FIELDS.keys()].join(', ')}.`);
    if (!fits(value)) refuse(`takes for ${key} ${name}`);
  }
  for (const [status, response] of Object.entries(fields.responses ?? {})) {
    if (!STATUS.test(status))
      refuse(`takes responses by status, such as 200, 4XX or default, not "${status}"`);
    if (response !== null && !isSchema(response) && !isResponseObject(response))
      refuse(
        `takes for response ${status} a Standard Schema, null, or an object such as { description, content }`,
      );
  }
}

export function checkOptions(options: unknown): void {
  const given = isObject(options) ? options : {};
  const { info } = given;
  if (!isObject(info) || typeof info.title !== 'string' || typeof info.version !== 'string')
    throw new TypeError('option info must have a title and a version, both strings');
  for (const [key, value] of Object.entries(given)) {
    const rule = OPTIONS.get(key);
    if (!rule) {
      throw new TypeError(
        `openapi has no option "${printable(key)}". Choose from ${[...OPTIONS.keys()].join(', ')}, and add other fields to the document that it returns.`,
      );
    }
    const [name, fits] = rule;
    if (value !== undefined && !fits(value)) throw new TypeError(`option ${key} must be ${name}`);
  }
  const { schemas = {} } = (given.components ?? {}) as { schemas?: object };
  const [name] = Object.entries(schemas).find(([, schema]) => isSchema(schema)) ?? [];
  if (name !== undefined) {
    throw new TypeError(
      `option components must have JSON Schema for schemas.${printable(name)}. A route's schema becomes a component when it has a name, as with Zod's .meta({ id }).`,
    );
  }
}

function isResponseObject(value: unknown): boolean {
  return isObject(value) && Object.keys(value).every((key) => RESPONSE_FIELD.test(key));
}

function refuse(problem: string): never {
  throw new TypeError(printable(`operation ${problem}`));
}
