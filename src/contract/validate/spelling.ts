import { isObject, isPlainObject, memberOf, type JsonObject } from './json';
import type { Shape } from './shape';

// A request may spell a name differently from its schema, as `x-id` for `X-Id`. The schema would
// miss the value, and silently so if it is optional. These functions give a copy with the schema's
// names.

/** A name such as `filter[tag]` or `tag[]`, up to the depth that is worth following. */
const BRACKETED = /^[^[\]]+(?:\[[^[\]]*\]){1,20}$/;

/** Node gives the names of headers in lower case. */
export function respellHeaders(headers: JsonObject, shape: Shape): JsonObject {
  let respelled = headers;
  for (const name of shape.names) {
    const value = memberOf(headers, name.toLowerCase());
    if (value !== undefined && !Object.hasOwn(headers, name))
      respelled = { ...respelled, [name]: value };
  }
  return respelled;
}

/** Express 4's parser reads `filter[tag]=x` as an object, and Express 5's as one name. A schema may want either. */
export function respellFields(fields: unknown, shape: Shape): unknown {
  if (!isPlainObject(fields)) return fields;
  const toNest = Object.keys(fields).filter((name) => {
    if (!BRACKETED.test(name) || shape.names.has(name)) return false;
    const outer = shape.at(keysIn(name)[0]!);
    return outer.allows('object') || outer.allows('array');
  });
  const toFlatten = [...shape.names].filter(
    (name) => BRACKETED.test(name) && !Object.hasOwn(fields, name),
  );
  if (toNest.length + toFlatten.length === 0) return fields;

  const respelled = { ...fields };
  const made = new Set<unknown>();
  for (const name of toNest)
    if (nest(respelled, keysIn(name), fields[name], made)) delete respelled[name];
  for (const name of toFlatten) {
    const keys = keysIn(name);
    const value = keys.reduce(memberOf, fields);
    if (value === undefined) continue;
    respelled[name] = value;
    if (!shape.names.has(keys[0]!)) delete respelled[keys[0]!];
  }
  return respelled;
}

/** Express 4's parser reads `score[12]=3` as the list `['3']`. Where an object is wanted, the URL still has the key. */
export function withNumericKeys(query: unknown, shape: Shape, url = ''): unknown {
  if (!url.includes('[') && !/%5b/i.test(url)) return query;
  if (!isPlainObject(query)) return query;
  const sent = new URLSearchParams(url.slice(url.indexOf('?') + 1));
  const entries = Object.entries(query).flatMap(([name, value]) => {
    const isMisread =
      Array.isArray(value) &&
      shape.names.has(name) &&
      shape.at(name).allows('object') &&
      !shape.at(name).allows('array');
    const names = isMisread
      ? [...new Set(sent.keys())].filter((each) => each.startsWith(`${name}[`))
      : [];
    if (names.length === 0) return [[name, value]];
    return names
      .map((each) => [each, sent.getAll(each)] as const)
      .map(([each, all]) => [each, all.length > 1 ? all : all[0]]);
  });
  return Object.fromEntries(entries);
}

function keysIn(name: string): string[] {
  return name.replace(/\[\]$/, '').replaceAll(']', '').split('[');
}

/**
 * Sets the value at the path `keys`, and says whether it could. It overwrites nothing, and enters
 * only objects that it created itself, which `made` lists.
 */
function nest(
  fields: JsonObject,
  keys: readonly string[],
  value: unknown,
  made: Set<unknown>,
): boolean {
  if (keys.includes('__proto__')) return false;
  let parent = fields;
  for (const key of keys.slice(0, -1)) {
    if (!Object.hasOwn(parent, key)) made.add((parent[key] = {}));
    const child = parent[key];
    if (!isObject(child) || !made.has(child)) return false;
    parent = child;
  }
  const last = keys.at(-1)!;
  if (Object.hasOwn(parent, last)) return false;
  parent[last] = value;
  return true;
}
