// Names in the document are unique and sorted, so that every run gives the same text.

/** Gives out each name once: `user`, `user_2`, `user_3`. */
export class UniqueNames {
  private readonly lastNumbers = new Map<string, number>();

  /** Numbering skips the `reserved` names, because callers will ask for those as they are. */
  constructor(private readonly reserved: ReadonlySet<string> = new Set()) {}

  take(wanted: string): string {
    const { lastNumbers, reserved } = this;
    let number = lastNumbers.get(wanted);
    let name = wanted;
    if (number !== undefined) {
      do name = `${wanted}_${++number}`;
      while (lastNumbers.has(name) || reserved.has(name));
      lastNumbers.set(wanted, number);
    }
    lastNumbers.set(name, 1);
    return name;
  }
}

/** Compares code units, since the order of a locale differs between machines. */
export function sortedByKey<T>(entries: Iterable<readonly [string, T]>): (readonly [string, T])[] {
  return [...entries].sort(([a], [b]) => Number(a > b) - Number(a < b));
}
