import { printable } from '../../pattern/printable';
import { isSchema } from '../validate/standard-schema';
import { isObject } from './json';

// Checks what users give to `openapi` and `operation`.

export type Kind = readonly [name: string, fits: (value: unknown) => boolean];

export const TEXT: Kind = ['a string', (value) => typeof value === 'string'];
export const OBJECT: Kind = [
  'an object of OpenAPI',
  (value) => isObject(value) && !isSchema(value),
];

export function listOf([name, fits]: Kind): Kind {
  return [`an array, each item ${name}`, (value) => Array.isArray(value) && value.every(fits)];
}

function objectWith(key: string): Kind {
  return [`an object with a ${key}`, (value) => isObject(value) && typeof value[key] === 'string'];
}

function objectOf(name: string, [, fits]: Kind): Kind {
  return [name, (value) => isObject(value) && Object.values(value).every(fits)];
}

const OPTIONS = new Map<string, Kind>([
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

export function checkOptions(options: unknown): void {
  const given = isObject(options) ? options : {};
  const { info } = given;
  if (!isObject(info) || typeof info.title !== 'string' || typeof info.version !== 'string')
    throw new TypeError('option info must have a title and a version, both strings');
  for (const [key, value] of Object.entries(given)) {
    const kind = OPTIONS.get(key);
    if (!kind) {
      throw new TypeError(
        `openapi has no option "${printable(key)}". Choose from ${[...OPTIONS.keys()].join(', ')}, and add other fields to the document that it returns.`,
      );
    }
    const [name, fits] = kind;
    if (value !== undefined && !fits(value)) throw new TypeError(`option ${key} must be ${name}`);
  }
}
