/** So few are quicker to try than to sort. */
const FEW = 8;
const MAX_DEPTH = 128;

/** Items, each with the text that its paths end in. A crowded list splits by the next character from the end. */
export class ByEnding<T> {
  private readonly items: [ending: string, item: T][] = [];
  private earlier: Map<string, ByEnding<T>> | undefined = undefined;

  constructor(private readonly depth = 0) {}

  add(ending: string, item: T): void {
    const character = ending[ending.length - 1 - this.depth];
    if (this.earlier && character !== undefined) {
      if (!this.earlier.has(character)) this.earlier.set(character, new ByEnding(this.depth + 1));
      return this.earlier.get(character)!.add(ending, item);
    }
    this.items.push([ending, item]);
    if (this.earlier || this.items.length <= FEW || this.depth === MAX_DEPTH) return;
    this.earlier = new Map();
    for (const each of this.items.splice(0)) this.add(...each);
  }

  /** Adds those that a path with this ending may end in too. */
  collect(ending: string, found: T[]): void {
    for (const [own, item] of this.items)
      if (own.endsWith(ending) || ending.endsWith(own)) found.push(item);
    const character = ending[ending.length - 1 - this.depth];
    if (character !== undefined) this.earlier?.get(character)?.collect(ending, found);
    else this.earlier?.forEach((inner) => inner.collect(ending, found));
  }
}
