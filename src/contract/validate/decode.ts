import { getOrInsert } from '../../pattern/maps';
import { foreseenIssues } from './foreseen';
import { isPlainObject, type JsonObject } from './json';
import { shapeOf, type Shape } from './shape';
import {
  andThen,
  attempt,
  keysOfIssue,
  type Eventually,
  type StandardIssue,
  type StandardResult,
  type StandardSchema,
} from './standard-schema';

// A schema first gets the input as it was sent. The values that it refuses are decoded, such as
// `'7'` to `7`, and then the schema is run again.

/**
 * How values were written: as JSON, which lacks only dates and bigints; as the fields of a query or
 * a form, where a list repeats its name; or as the text of a param, header or cookie, where a list
 * has commas.
 */
export type Notation = 'json' | 'fields' | 'commas';

/** The places that a schema has refused, as a tree. */
interface Refused {
  isItself: boolean;
  readonly members: Map<string, Refused>;
}

/** Most requests need one more try. A library that stops at its first issue needs one for each field. */
const MAX_RETRIES = 32;
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const INTEGER = /^-?(?:0|[1-9]\d*)$/;
const DATE = /^(\d{4}-\d\d-\d\d)(?:T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d))?$/i;

export function validateDecoding(
  schema: StandardSchema,
  input: unknown,
  notation: Notation,
): Eventually<StandardResult> {
  const standard = schema['~standard'];

  function retry(
    value: unknown,
    result: StandardResult,
    retries: number,
  ): Eventually<StandardResult> {
    if (!result.issues || retries === MAX_RETRIES) return result;
    const decoded = decodeRefused(value, shapeOf(schema), treeOf(result.issues), notation);
    if (decoded === value) return result;
    const again = attempt<StandardResult>(
      () => standard.validate(decoded),
      (thrown) => {
        // A `preprocess` that was written for text fails on a number. The input is at fault, not the server.
        const isTypeError = (thrown as Error | undefined)?.name === 'TypeError';
        if (isTypeError && result.issues.some((issue) => isPreprocessed(shapeOf(schema), issue)))
          return result;
        throw thrown;
      },
    );
    return andThen(again, (next) => (next === result ? result : retry(decoded, next, retries + 1)));
  }

  const foreseen = notation === 'json' ? [] : foreseenIssues(schema, input);
  const first =
    foreseen.length > 0 ? decodeRefused(input, shapeOf(schema), treeOf(foreseen), notation) : input;
  return andThen(standard.validate(first), (result) => retry(first, result, 0));
}

/** Whether the issue's value, or a value that contains it, goes through a `preprocess` function. */
function isPreprocessed(shape: Shape, issue: StandardIssue): boolean {
  const shapes = [shape];
  for (const key of keysOfIssue(issue))
    shapes.push(shapes.at(-1)!.at(typeof key === 'number' ? key : String(key)));
  return shapes.some((each) => each.allows('preprocessed'));
}

function treeOf(issues: readonly StandardIssue[]): Refused {
  const root: Refused = { isItself: false, members: new Map() };
  for (const issue of issues) {
    let place = root;
    for (const key of keysOfIssue(issue)) {
      const name = typeof key === 'object' ? '' : String(key);
      place = getOrInsert(place.members, name, () => ({ isItself: false, members: new Map() }));
    }
    place.isItself = true;
  }
  return root;
}

/**
 * Like every function below, this never mutates `value`, and returns `value` itself if there is
 * nothing to decode.
 */
function decodeRefused(
  value: unknown,
  shape: Shape,
  refused: Refused,
  notation: Notation,
): unknown {
  const decoded = mapMembers(value, (member, key) => {
    const inner = refused.members.get(String(key));
    return inner ? decodeRefused(member, shape.at(key), inner, notation) : member;
  });
  if (decoded !== value) return decoded;
  const own = decodeOne(value, shape, notation);
  if (own !== value) return decodeMembers(own, shape, notation, false);
  if (!refused.isItself || !shape.isUnion) return value;
  // A union does not say which property or item it refused, so those that cannot be text are decoded first.
  const surely = decodeMembers(value, shape, notation, false);
  return surely === value ? decodeMembers(value, shape, notation, true) : surely;
}

function decodeMembers(
  value: unknown,
  shape: Shape,
  notation: Notation,
  evenText: boolean,
): unknown {
  return mapMembers(value, (member, key) => {
    const inner = shape.at(key);
    const mayStay =
      inner.allows('preprocessed') || (typeof member === 'string' && inner.allowsText(member));
    if (mayStay && !evenText) return member;
    const scalar = decodeScalar(member, inner, notation);
    if (scalar !== member) return scalar;
    // An item of a list is not wrapped in a new list, or a recursive schema would nest lists without end.
    const own = Array.isArray(value) ? member : decodeOne(member, inner, notation);
    return own === member ? decodeMembers(member, inner, notation, evenText) : own;
  });
}

function mapMembers(
  value: unknown,
  map: (member: unknown, key: string | number) => unknown,
): unknown {
  if (Array.isArray(value)) {
    const items = value.map(map);
    return items.some((item, i) => item !== value[i]) ? items : value;
  }
  if (!isPlainObject(value)) return value;
  const entries = Object.entries(value).map(([key, member]) => [key, map(member, key)] as const);
  return entries.some(([key, member]) => member !== value[key])
    ? Object.fromEntries(entries)
    : value;
}

/** Decodes the value itself, and none of its members. */
function decodeOne(value: unknown, shape: Shape, notation: Notation): unknown {
  const scalar = decodeScalar(value, shape, notation);
  if (scalar !== value || notation === 'json' || value === undefined || Array.isArray(value))
    return scalar;
  const list =
    typeof value === 'string' && notation === 'commas' ? splitAtCommas(value) : undefined;
  if (typeof value === 'string' && shape.allows('object')) {
    const object = parseObject(value) ?? (list && objectOfPairs(list));
    if (object) return object;
  }
  if (!shape.allows('array')) return value;
  if (!isPlainObject(value)) return list ?? [value];
  if (shape.allows('object')) return value;
  // `tag[0]=a&tag[1]=b` may have been parsed as an object.
  return Object.keys(value).every((key) => INTEGER.test(key)) ? Object.values(value) : [value];
}

function decodeScalar(value: unknown, shape: Shape, notation: Notation): unknown {
  if (Number.isSafeInteger(value) && shape.allows('bigint')) return BigInt(value as number);
  if (typeof value !== 'string') return value;
  if (shape.allows('date') && isDate(value)) return new Date(value);
  if (notation === 'json') return value;
  if (shape.allows('number') && isNumber(value)) return Number(value);
  if (shape.allows('bigint') && INTEGER.test(value)) return BigInt(value);
  if (shape.allows('boolean') && (value === 'true' || value === 'false')) return value === 'true';
  return shape.allows('null') && value === 'null' ? null : value;
}

/** Whether the text is a JSON number. An integer that would be rounded, such as a long id, does not count. */
function isNumber(text: string): boolean {
  const number = Number(text);
  if (!NUMBER.test(text) || !Number.isFinite(number)) return false;
  return Number.isSafeInteger(number) || !INTEGER.test(text) || String(number) === text;
}

/** `Date` alone would read February 30 as a day in March. */
function isDate(text: string): boolean {
  const day = DATE.exec(text)?.[1];
  if (day === undefined || Number.isNaN(Date.parse(text))) return false;
  return new Date(day).toISOString().startsWith(day);
}

function splitAtCommas(text: string): string[] {
  return text === '' ? [] : text.split(',').map((item) => item.trim());
}

/** Clients send an object in a multipart form as JSON. */
function parseObject(text: string): JsonObject | undefined {
  try {
    return text.startsWith('{') ? (JSON.parse(text) as JsonObject) : undefined;
  } catch {
    return undefined;
  }
}

/** OpenAPI writes an object in a path or a header as `key,value,key,value`. */
function objectOfPairs(list: readonly string[]): JsonObject | undefined {
  if (list.length % 2 === 1) return undefined;
  return Object.fromEntries(list.flatMap((key, i) => (i % 2 === 0 ? [[key, list[i + 1]]] : [])));
}
