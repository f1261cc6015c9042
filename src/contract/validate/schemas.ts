import { printable } from '../../pattern/printable';
import { isSchema, type StandardSchema } from './standard-schema';

/** The parts of a request, in the order in which they are checked. */
export const PARTS = ['params', 'query', 'headers', 'body'] as const;

export type Part = (typeof PARTS)[number];

export type Schemas = { readonly [P in Part]?: StandardSchema };

/** On what `validate()` gives: its schemas. Registered, so that another copy of the package sees it. */
export const VALIDATES = Symbol.for('polaris-router.validates');

/** A checked copy of the argument of `validate`, in the order of the parts. */
export function toSchemas(given: unknown): Schemas {
  if (isSchema(given))
    throw new TypeError(
      'validate takes a schema under the name of a part: validate({ body: schema })',
    );
  if (typeof given !== 'object' || given === null || Array.isArray(given))
    throw new TypeError(`validate takes an object with a schema for any of ${PARTS.join(', ')}`);
  const unknown = Object.keys(given).find((key) => !PARTS.includes(key as Part));
  if (unknown !== undefined) {
    throw new TypeError(
      `validate knows no part "${printable(unknown)}". Choose from ${PARTS.join(', ')}.`,
    );
  }
  // Undefined is refused too: a circular import gives that, and the part would go unchecked.
  const entries = PARTS.filter((part) => part in given).map((part) => {
    const schema = (given as Schemas)[part];
    if (isSchema(schema)) return [part, schema] as const;
    const found = schema === undefined ? 'is undefined' : 'has no ~standard.validate';
    throw new TypeError(`validate takes a Standard Schema for ${part}, but that one ${found}`);
  });
  return Object.fromEntries(entries);
}
