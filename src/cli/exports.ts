type Exported = () => unknown;

/** By name. `import` shows the exports of a CommonJS module under `default`. */
export function functionsIn(
  namespace: unknown,
  isWanted: (value: object) => boolean,
): Map<string, Exported> {
  const exported = Object(namespace) as Record<string, unknown>;
  const wanted = (value: unknown): value is Exported =>
    typeof value === 'function' && isWanted(value);
  // The members of an app or a router are no exports.
  const hasMembers = typeof exported.default === 'function' && !isFactory(exported.default);
  const commonJs = hasMembers ? {} : (Object(exported.default) as object);
  const entries = [...Object.entries(commonJs), ...Object.entries(exported)];
  return new Map(entries.filter((entry): entry is [string, Exported] => wanted(entry[1])));
}

/** Apps and routers are functions too. */
export function isFactory(exported: object): boolean {
  return !('use' in exported);
}
