// Node 20 lacks `Map.prototype.getOrInsertComputed` and `Map.groupBy`, so these stand in for them.

/** A `Map` or a `WeakMap`. */
interface Store<K, V> {
  get(key: K): V | undefined;
  has(key: K): boolean;
  set(key: K, value: V): unknown;
}

/** The value for `key`. If the map has none, `make` gives it and the map keeps it. */
export function getOrInsert<K, V>(map: Store<K, V>, key: K, make: (key: K) => NoInfer<V>): V {
  let value = map.get(key);
  if (value === undefined && !map.has(key)) map.set(key, (value = make(key)));
  return value as V;
}

/** A function that calls `make` once for each object, and keeps the result as long as the object lives. */
export function oncePer<K extends object, V>(make: (key: K) => V): (key: K) => V {
  const results = new WeakMap<K, V>();
  return (key) => getOrInsert(results, key, make);
}

/** A map that empties itself when it is full, so that keys which are made at run time are not kept for ever. */
export class BoundedMap<V> extends Map<string, V> {
  constructor(private readonly limit: number) {
    super();
  }

  override set(key: string, value: V): this {
    if (this.size >= this.limit) this.clear();
    return super.set(key, value);
  }
}

export function groupBy<T, K>(
  items: readonly T[],
  keyOf: (item: T, index: number) => K,
): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  items.forEach((item, index) => getOrInsert(groups, keyOf(item, index), () => []).push(item));
  return groups;
}
