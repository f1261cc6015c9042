export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Built from entries, so that a key such as `__proto__` stays a key. */
export function mapValues(
  object: object,
  map: (value: unknown, key: string) => unknown,
): JsonObject {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value, key)]));
}

export function sortedByKey<T>(entries: Iterable<readonly [string, T]>): (readonly [string, T])[] {
  // Not by locale, which differs between machines.
  return [...entries].sort(([a], [b]) => Number(a > b) - Number(a < b));
}

/** The keys of a reference such as `#/$defs/User`; undefined for any other kind. */
export function keysOfRef(ref: string): string[] | undefined {
  if (ref !== '#' && !ref.startsWith('#/')) return undefined;
  return ref
    .split('/')
    .slice(1)
    .map((key) => decoded(key).replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** Some converters leave a `%` unescaped. */
function decoded(key: string): string {
  try {
    return decodeURIComponent(key);
  } catch {
    return key;
  }
}

export function resolveRef(root: unknown, ref: string): unknown {
  const childOf = (parent: unknown, key: string): unknown =>
    Object.hasOwn(Object(parent) as object, key) ? (parent as JsonObject)[key] : undefined;
  return keysOfRef(ref)?.reduce(childOf, root);
}
