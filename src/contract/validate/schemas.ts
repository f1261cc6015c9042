import { printable } from '../../pattern/printable';
import { isObject } from './json';
import { isSchema, type StandardSchema } from './standard-schema';

/** The parts of a request, in the order in which they are checked. */
export const PARTS = ['params', 'query', 'headers', 'cookies', 'body', 'form'] as const;

export type Part = (typeof PARTS)[number];

/** For each status, the schema of its JSON, or `null` if it has no body. */
export type Responses = { readonly [status: number]: StandardSchema | null };

export type Schemas = { readonly [P in Part]?: StandardSchema } & {
  readonly responses?: Responses;
};

/**
 * The key under which the middleware of `validate()` has its schemas. It is a registered symbol, so
 * that another copy of this package can read them.
 */
export const VALIDATES = Symbol.for('polaris-router.validates');

const KEYS: readonly string[] = [...PARTS, 'responses'];

/** A checked copy of the argument of `validate`, in the order of the parts. */
export function toSchemas(given: unknown): Schemas {
  if (isSchema(given))
    throw new TypeError(
      'validate takes a schema under the name of a part: validate({ body: schema })',
    );
  if (!isObject(given))
    throw new TypeError(`validate takes an object with any of ${KEYS.join(', ')}`);
  const unknown = Object.keys(given).find((key) => !KEYS.includes(key));
  if (unknown !== undefined) {
    throw new TypeError(
      `validate knows no part "${printable(unknown)}". Choose from ${KEYS.join(', ')}.`,
    );
  }
  if ('body' in given && 'form' in given) {
    throw new TypeError(
      'validate takes body or form, not both. Write body for JSON, and form for the fields and files of a form.',
    );
  }
  return Object.fromEntries(
    KEYS.filter((key) => key in given).map((key) => [
      key,
      key === 'responses' ? toResponses(given[key]) : toSchema(given[key], key),
    ]),
  );
}

function toResponses(given: unknown): Responses {
  if (!isObject(given) || isSchema(given) || Object.keys(given).length === 0) {
    throw new TypeError(
      'validate takes responses as a schema for each status: responses: { 200: schema, 204: null }',
    );
  }
  const entries = Object.entries(given).map(([status, schema]) => {
    if (!/^[1-5]\d\d$/.test(status)) {
      throw new TypeError(
        `validate knows no status "${printable(status)}" in responses. Write each status as a number from 100 to 599, as in { 200: schema, 201: schema }. A range or a default can be documented with operation({ responses }).`,
      );
    }
    const advice = '. Write a schema for its JSON, or null if it has no body.';
    return [status, schema === null ? null : toSchema(schema, `response ${status}`, advice)];
  });
  return Object.fromEntries(entries) as Responses;
}

/** Undefined is refused too: a circular import gives that, and the value would go unchecked. */
function toSchema(given: unknown, role: string, advice = ''): StandardSchema {
  if (isSchema(given)) return given;
  const found = given === undefined ? 'is undefined' : 'has no ~standard.validate';
  throw new TypeError(
    `validate takes a Standard Schema for ${role}, but that one ${found}${advice}`,
  );
}
