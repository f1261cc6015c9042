import type { Node } from '../../pattern/tree/nodes';
import { isUnicode } from '../../pattern/tree/query';

/** A gram is a piece of text of up to this length, packed into a number with its case folded. */
const GRAM_LENGTH = 4;
const BITS = 7;
const CASE_BIT = 0x20;

const maskOf = (length: number): number => (1 << (BITS * length)) - 1;
const ASCII = maskOf(1);
const HINT_BITS = 13;
const FULL = maskOf(GRAM_LENGTH);

interface Bucket<Item> {
  readonly items: Item[];
  /** The number of the last search that returned these items, so that none returns them twice. */
  search: number;
}

/** Files each pattern under a gram that every path it matches must contain, such as `/r17`. */
export class GramIndex<Item> {
  private readonly buckets = new Map<number, Bucket<Item>>();
  /** Holds 1 at the hash of each gram in use, which spares most lookups in `buckets`. */
  private readonly hints = new Uint8Array(1 << HINT_BITS);
  /** Holds a mask for each length of gram in use. */
  private readonly masks: number[] = [];
  private readonly unfiled: Item[] = [];
  private searches = 0;

  /** Files the item under the gram that the fewest items share so far, and prefers long grams. */
  add(item: Item, root: Node, flags: string): void {
    let best: { gram: number; length: number; load: number } | undefined;
    for (const text of requiredTexts(root).flatMap((each) => asciiRuns(each, flags))) {
      const length = Math.min(text.length, GRAM_LENGTH);
      for (let i = 0, gram = 0; i < text.length; i++) {
        gram = extend(gram, text.charCodeAt(i));
        if (i + 1 < length) continue;
        // Most paths contain any given character, so a short gram counts as crowded from the start.
        const load = (this.buckets.get(gram)?.items.length ?? 0) + 4 ** (GRAM_LENGTH - length);
        if (!best || load < best.load) best = { gram, length, load };
      }
    }
    if (!best) return void this.unfiled.push(item);
    if (!this.masks.includes(maskOf(best.length))) this.masks.push(maskOf(best.length));
    this.hints[hash(best.gram)] = 1;
    const bucket = this.buckets.get(best.gram);
    if (bucket) bucket.items.push(item);
    else this.buckets.set(best.gram, { items: [item], search: 0 });
  }

  /** Gives the items whose gram is in the path, and those that have no gram. */
  find(path: string): Item[] {
    const { buckets, hints, masks } = this;
    const found = this.unfiled.slice();
    const search = ++this.searches;
    for (let i = 0, gram = 0; i < path.length; i++) {
      gram = extend(gram, path.charCodeAt(i));
      for (let each = 0; each < masks.length; each++) {
        const ending = gram & masks[each]!;
        const bucket = hints[hash(ending)] === 1 ? buckets.get(ending) : undefined;
        if (bucket === undefined || bucket.search === search) continue;
        bucket.search = search;
        for (const item of bucket.items) found.push(item);
      }
    }
    return found;
  }
}

/**
 * Appends a character to a gram. Folding case also merges some punctuation, such as `[` and `{`,
 * which only adds candidates.
 */
function extend(gram: number, code: number): number {
  return ((gram << BITS) | CASE_BIT | (code & ASCII)) & FULL;
}

function hash(gram: number): number {
  return Math.imul(gram, 0x9e3779b1) >>> (32 - HINT_BITS);
}

function requiredTexts(node: Node): string[] {
  if (node.type === 'text') return [node.value];
  if (node.type === 'sequence') return node.items.flatMap(requiredTexts);
  const isRequired = node.type === 'capture' || (node.type === 'repeat' && node.min > 0);
  return isRequired ? requiredTexts(node.body) : [];
}

/**
 * Splits text into its ASCII pieces. Under `iu`, K also matches the Kelvin sign and S the long s.
 */
function asciiRuns(text: string, flags: string): string[] {
  return text.split(flags.includes('i') && isUnicode(flags) ? /[^ -~]|[ksKS]/ : /[^ -~]/);
}
