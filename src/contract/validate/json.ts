// Plain JSON values, and the references of JSON Schema.

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Judged by the depth of the prototype chain, so that an object from another realm counts too. */
export function isPlainObject(value: unknown): value is JsonObject {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A member that the value has itself, so that a key such as `constructor` finds nothing inherited. */
export function memberOf(parent: unknown, key: string): unknown {
  return Object.hasOwn(Object(parent) as object, key) ? (parent as JsonObject)[key] : undefined;
}

/** The keys of a reference such as `#/$defs/User`; undefined for any other kind of reference. */
export function keysOfRef(ref: string): string[] | undefined {
  if (ref !== '#' && !ref.startsWith('#/')) return undefined;
  return ref
    .split('/')
    .slice(1)
    .map((key) => unescaped(key).replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** Some converters leave a `%` in a name unescaped. */
function unescaped(key: string): string {
  try {
    return decodeURIComponent(key);
  } catch {
    return key;
  }
}

export function resolveRef(root: unknown, ref: string): unknown {
  return keysOfRef(ref)?.reduce(memberOf, root);
}

/** The schema, and all that it takes in through `$ref` and `allOf`. */
export function conjuncts(root: JsonObject, schema: unknown = root): JsonObject[] {
  return reached(root, schema, ['allOf']);
}

/** The schema, and every other that describes the same value: its conjuncts and the branches of unions. */
export function branches(root: JsonObject, schema: unknown): JsonObject[] {
  return reached(root, schema, ['allOf', 'anyOf', 'oneOf']);
}

function reached(root: JsonObject, schema: unknown, keywords: readonly string[]): JsonObject[] {
  const all = new Set([schema].filter(isObject));
  for (const each of all) {
    const target = typeof each.$ref === 'string' ? resolveRef(root, each.$ref) : undefined;
    const listed = keywords.flatMap((keyword) => each[keyword]);
    for (const next of [target, ...listed].filter(isObject)) all.add(next);
  }
  return [...all];
}
