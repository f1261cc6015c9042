import { getOrInsert } from '../pattern/maps';
import type { FormParts } from '../pattern/rank/parts';
import { isEscapedByClients } from '../pattern/tree/escapes';

// In a `FixedText`, these stand for whatever is left of the segment, and for whatever is left of the path.
const SEGMENT_REST = '\0';
const PATH_REST = '\x01';

/** The text that all the paths of one form have in common, in lower case. */
export interface FixedText {
  /** How the paths begin: `/users/:id/*` gives `/users/`, `SEGMENT_REST` and `PATH_REST`. */
  readonly text: string;
  /** The text that the paths end in, trailing slashes aside; '' if that is not known. */
  readonly ending: string;
  /** The paths' last segments in reverse order, as far as they are known. A segment that varies is undefined. */
  readonly lastSegments: readonly (string | undefined)[];
}

export function fixedTextOf({ parts, isClosed }: FormParts, isPrefix: boolean): FixedText {
  const pieces = parts.flatMap((part) => {
    if (part.kind !== 'text') return part.crossesSlash ? PATH_REST : SEGMENT_REST;
    return [...part.value.toLowerCase()].map((each) => (isSure(each) ? each : SEGMENT_REST));
  });
  const whole = pieces.join('') + (isClosed && !isPrefix ? '' : PATH_REST);
  /* eslint-disable no-control-regex */
  const text = whole
    .replace(/\0[^/\x01]*/g, SEGMENT_REST)
    .replace(/\0?\x01.*/s, PATH_REST)
    .replace(/\/+(\x01?)$/, '$1');
  const trimmed = whole.replace(/\/+$/, '');
  /* eslint-enable */
  const known = Math.max(trimmed.lastIndexOf(SEGMENT_REST), trimmed.lastIndexOf(PATH_REST)) + 1;
  // An empty last segment reads as a trailing slash, which shifts the count of all segments from the end.
  const mayShift = parts.some(
    (part) => part.kind !== 'text' && !part.crossesSlash && part.canBeEmpty,
  );
  const lastSegments = (mayShift ? [] : trimmed.split(PATH_REST).at(-1)!.split('/').slice(1))
    .map((segment) => (segment.includes(SEGMENT_REST) ? undefined : segment))
    .reverse();
  return { text, ending: trimmed.slice(known), lastSegments };
}

/** False if the last segments of two forms show that no path matches both. */
export function mayEndAlike(
  { lastSegments: a }: FixedText,
  { lastSegments: b }: FixedText,
): boolean {
  return a.every((segment, i) => segment === undefined || (b[i] ?? segment) === segment);
}

/** Whether a character has only one spelling in a URL. */
function isSure(character: string): boolean {
  return character !== '%' && !isEscapedByClients(character);
}

interface Node<T> {
  readonly next: Map<string, Node<T>>;
  items: ByEnding<T> | undefined;
}

/** Finds the items that may share a path with a given one, without trying them all. */
export class Overlaps<T> {
  private readonly root: Node<T> = { next: new Map(), items: undefined };

  add(fixedText: FixedText, item: T): void {
    let node = this.root;
    for (const character of fixedText.text)
      node = getOrInsert(node.next, character, () => ({ next: new Map(), items: undefined }));
    (node.items ??= new ByEnding()).add(fixedText.ending, item);
  }

  /** With `onlyLooser`, a search for the mount `/api` leaves out `/api/users`, which is sure to outrank it. */
  find(fixedText: FixedText, onlyLooser = false): T[] {
    const { text, ending } = fixedText;
    const found: T[] = [];
    const collect = (node: Node<T> | undefined): void => node?.items?.collect(ending, found);

    // The search does not recurse, since a pattern can be thousands of characters long.
    const open: [node: Node<T>, at: number, isWanted: boolean][] = [[this.root, 0, !onlyLooser]];
    for (const [node, at, isWanted] of open) {
      const character = text[at];
      if (character === PATH_REST && !isWanted) {
        collect(node.next.get(PATH_REST));
        continue;
      }
      if (character === PATH_REST) {
        collect(node);
        for (const child of node.next.values()) open.push([child, at, true]);
        continue;
      }
      if (character === SEGMENT_REST) {
        open.push([node, at + 1, isWanted]);
        for (const [edge, child] of node.next) {
          if (edge !== '/' && edge !== SEGMENT_REST && edge !== PATH_REST)
            open.push([child, at, isWanted]);
        }
        continue;
      }
      collect(node.next.get(PATH_REST));
      const rest = node.next.get(SEGMENT_REST);
      if (rest) open.push([rest, segmentEnd(text, at), isWanted || text[at - 1] !== SEGMENT_REST]);
      const child = character === undefined ? undefined : node.next.get(character);
      if (child) open.push([child, at + 1, isWanted]);
      if (character === undefined) collect(node);
    }
    return found;
  }
}

function segmentEnd(text: string, from: number): number {
  let at = from;
  while (at < text.length && text[at] !== '/' && text[at] !== PATH_REST) at++;
  return at;
}

/** A list of this many items is quicker to scan than to split. */
const FEW = 8;
const MAX_DEPTH = 128;

/** Items, each with the text that its paths end in. A crowded list splits by the next character from the end. */
class ByEnding<T> {
  private readonly items: [ending: string, item: T][] = [];
  private earlier: Map<string, ByEnding<T>> | undefined = undefined;

  constructor(private readonly depth = 0) {}

  add(ending: string, item: T): void {
    const character = ending[ending.length - 1 - this.depth];
    if (this.earlier && character !== undefined) {
      return getOrInsert(this.earlier, character, () => new ByEnding(this.depth + 1)).add(
        ending,
        item,
      );
    }
    this.items.push([ending, item]);
    if (this.earlier || this.items.length <= FEW || this.depth === MAX_DEPTH) return;
    this.earlier = new Map();
    for (const each of this.items.splice(0)) this.add(...each);
  }

  /** Adds to `found` the items whose paths may have this ending. */
  collect(ending: string, found: T[]): void {
    for (const [own, item] of this.items)
      if (own.endsWith(ending) || ending.endsWith(own)) found.push(item);
    const character = ending[ending.length - 1 - this.depth];
    if (character !== undefined) this.earlier?.get(character)?.collect(ending, found);
    else this.earlier?.forEach((inner) => inner.collect(ending, found));
  }
}
