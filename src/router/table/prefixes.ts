import { sortByDeclaration, type Hit, type Owner } from './hit';

/**
 * The plain `use` patterns that end at one node of the index. Nearly every search that reaches the
 * node has met the same prefixes on its way, so the combined list is cached between searches.
 */
export class Prefixes<T extends Owner> {
  /** The prefixes that the last search had met when it left this node, in the order of declaration. */
  met: readonly Hit<T>[] = [];
  areSettled = true;
  private readonly own: Hit<T>[] = [];
  /** All the tags of `own`. The tags of a `use` layer never change. */
  private tags = 0;
  // `met` was built from these two inputs, and is reused while searches bring the same values.
  private metBefore: readonly Hit<T>[] | undefined = undefined;
  private tagsAsked = 0;

  add(hit: Hit<T>): void {
    this.own.push(hit);
    this.tags |= hit.owner.tags;
    this.metBefore = undefined;
  }

  /**
   * Adds this node's prefixes to those that a search has met `before`. Gives `before` unchanged if
   * no prefix here has any of the tags.
   */
  after(before: Prefixes<T>, tags: number): Prefixes<T> {
    const asked = tags & this.tags;
    if (asked === 0) return before;
    if (before.met !== this.metBefore || asked !== this.tagsAsked) this.join(before.met, asked);
    return this;
  }

  private join(before: readonly Hit<T>[], tags: number): void {
    const met = before.concat(this.own.filter(({ owner }) => (owner.tags & tags) !== 0));
    sortByDeclaration(met);
    this.met = met;
    this.areSettled = met.every(({ isSettled }) => isSettled);
    this.metBefore = before;
    this.tagsAsked = tags;
  }
}

export const NO_PREFIXES = new Prefixes<never>();
