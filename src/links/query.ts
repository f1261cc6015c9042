import type { IncomingMessage } from 'node:http';
import { escapeUrlText } from './escape';

type QueryValue =
  string | number | boolean | null | undefined | readonly QueryValue[] | QueryFields;
type QueryFields = { readonly [key: string]: QueryValue } | ReadonlyMap<string, QueryValue>;

export type Query = string | URLSearchParams | QueryFields;

type Entry = [key: string, value: unknown];
type Pair = [key: string, value: string];

// The limits of Express's extended query parser. Express 4 reads even higher numbers as array indexes.
const MAX_DEPTH = 5;
const ARRAY_LIMIT = 20;

/** The query string with its `?`, written so that Express's parsers give the same values back. */
export function toSearch(query: Query | undefined, req: IncomingMessage | undefined): string {
  if (!query) return '';
  const text =
    typeof query === 'string'
      ? escapeUrlText('query', query.replace(/^\?/, ''))
      : String(new URLSearchParams(pairsOfQuery(query, req)));
  return text && `?${text}`;
}

function pairsOfQuery(query: object, req: IncomingMessage | undefined): Pair[] {
  if (!['Object', 'Map', 'URLSearchParams'].includes(kindOf(query)))
    throw new TypeError('query must be a string, an object, a Map or a URLSearchParams');
  const entries = entriesOf(query);
  const isNested = entries.some(([, value]) => !isFlat(value));
  return entries.flatMap(([key, value]) => {
    // Only the extended parser reads `a[]=1` as an array. So a list of one gets brackets only if
    // that parser seems to be in use: the query is nested, or `req.query` has a list of one there.
    const isBracketed = isNested
      ? !isFlat(value) || (isListOfOne(value) && isPlainKey(key))
      : isListOfOne(value) &&
        isListOfOne((req as { query?: Record<string, unknown> })?.query?.[key]);
    if (!isBracketed) return itemsOf(value).flatMap((item) => pairsOf(key, item, 0, []));
    return pairsOf(isPlainKey(key) ? key : withKey('', key), value, 0, [query]);
  });
}

/** `depth` counts the brackets in `name`. */
function pairsOf(name: string, value: unknown, depth: number, outer: readonly unknown[]): Pair[] {
  if (value === undefined || value === null) return [];
  if (outer.includes(value)) refuse(name, 'contains itself');
  if (depth > MAX_DEPTH) refuse(name, `is nested more than ${MAX_DEPTH} deep`);
  if (isScalar(value)) return [[name, String(value)]];
  const inner = [...outer, value];
  if (Array.isArray(value)) {
    const items = itemsOf(value);
    if (items.length > 1 && isFlat(items)) return items.map((item) => [name, String(item)]);
    return items.flatMap((item, i) =>
      pairsOf(`${name}[${isFlat(items) ? '' : i}]`, item, depth + 1, inner),
    );
  }
  return fieldsOf(name, value).flatMap(([key, field]) => {
    // The parser leaves what it cannot split, or what lies too deep, as one last key.
    const isRemainder = key[0] === '[' && (depth === MAX_DEPTH || !openBrackets(key).includes(0));
    return isRemainder && isFlat(field)
      ? itemsOf(field).map((item): Pair => [name + key, String(item)])
      : pairsOf(withKey(name, key), field, depth + 1, inner);
  });
}

function fieldsOf(name: string, value: object): Entry[] {
  const prototype: unknown = Object.getPrototypeOf(value);
  const isPlain = prototype === null || Object.getPrototypeOf(prototype) === null;
  if (!isPlain && kindOf(value) !== 'Map')
    refuse(name, 'must be a string, a number, a boolean, an array, a plain object or a Map');
  const fields = entriesOf(value);
  if (fields.length === 0) refuse(name, 'is an empty object, which a query cannot hold');
  if (fields.every(([key]) => /^(?:0|[1-9]\d*)$/.test(key) && Number(key) < ARRAY_LIMIT))
    refuse(name, 'has only small numbers for keys, and would be read as an array');
  return fields;
}

function entriesOf(fields: object): Entry[] {
  if (kindOf(fields) === 'Object') return Object.entries(fields);
  return [...(fields as Iterable<[unknown, unknown]>)].map(([key, value]) => {
    if (!isScalar(key)) throw new TypeError('the keys of a Map in query must be strings');
    return [String(key), value];
  });
}

function withKey(name: string, key: string): string {
  const nested = `${name}[${key}]`;
  if (key === '' || key === '__proto__' || !isBalanced(key))
    refuse(
      nested,
      'has a key that would not be read back: it is empty, is __proto__ or has unbalanced brackets. Rename the key',
    );
  return nested;
}

function isPlainKey(key: string): boolean {
  return key !== '' && key !== '__proto__' && !key.includes('[');
}

function isBalanced(key: string): boolean {
  const counts = openBrackets(key);
  return counts.at(-1) === 0 && !counts.includes(-1);
}

/** How many brackets are open after each character of the key. */
function openBrackets(key: string): number[] {
  let open = 0;
  return [...key].map(
    (character) => (open += Number(character === '[') - Number(character === ']')),
  );
}

function itemsOf(value: unknown): unknown[] {
  return [value].flat().filter((item) => item !== undefined && item !== null);
}

function isFlat(value: unknown): boolean {
  return itemsOf(value).every(isScalar);
}

function isListOfOne(value: unknown): boolean {
  return Array.isArray(value) && itemsOf(value).length === 1;
}

function isScalar(value: unknown): boolean {
  return ['string', 'number', 'boolean', 'bigint'].includes(typeof value);
}

/** `instanceof` misses an object from another realm, such as a test runner's sandbox. */
function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

function refuse(name: string, problem: string): never {
  throw new TypeError(`query value "${name}" ${problem}`);
}
