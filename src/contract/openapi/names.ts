/** Gives out each name once: `user`, `user_2`, `user_3`. */
export class UniqueNames {
  private readonly lastNumbers = new Map<string, number>();

  /** `reserved` are asked for as they are, sooner or later, and so are never made by numbering. */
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
