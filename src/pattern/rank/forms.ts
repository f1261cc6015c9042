import { itemsOf, type Node } from '../tree/nodes';
import { childrenOf, contains, isNativeOnly, isOptional, isZeroWidth } from '../tree/query';

/** The same limit as in Express 5. Choices past it are not expanded, and rank as constrained. */
const MAX_FORMS = 256;
/** Each form repeats most of its pattern, so a very long pattern gets fewer forms. */
const MAX_ITEMS_IN_ALL_FORMS = 16_384;
/** A rank has an entry for each segment, so text with many segments counts as several items. */
const SEGMENTS_PER_ITEM = 8;

type FormNodes = readonly Node[];

/**
 * Lists a pattern's forms by deciding each optional part and alternative: `/a/:id?` has the forms
 * `/a/:id` and `/a`. Together the forms match what the pattern matches.
 */
export function expandForms(root: Node): FormNodes[] {
  const room = Math.min(MAX_FORMS, Math.ceil(MAX_ITEMS_IN_ALL_FORMS / longestForm(root)));
  // Forms drop their groups, which a backreference needs, so such a pattern stays one form.
  return expand(root, contains(root, isNativeOnly) ? 1 : room, true);
}

function longestForm(node: Node): number {
  if (node.type === 'capture' && node.role) return 1;
  if (node.type === 'text') return Math.ceil(segmentsIn(node.value) / SEGMENTS_PER_ITEM);
  const lengths = childrenOf(node).map(longestForm);
  return Math.max(
    1,
    lengths.reduce((a, b) => (node.type === 'choice' ? Math.max(a, b) : a + b), 0),
  );
}

function segmentsIn(text: string): number {
  let count = 1;
  for (let at = text.indexOf('/'); at >= 0; at = text.indexOf('/', at + 1)) count++;
  return count;
}

/** Gives at most `room` forms. `isLast` says that nothing after the node takes any text. */
function expand(node: Node, room: number, isLast: boolean): FormNodes[] {
  if (node.type === 'sequence') return expandSequence(node.items, room, isLast);
  if (node.type === 'capture' && !node.role && !node.repeats)
    return expand(node.body, room, isLast);
  if (node.type === 'choice' && node.options.length <= room) {
    const forms: FormNodes[] = [];
    node.options.forEach((option, i) => {
      const reserved = node.options.length - i - 1;
      forms.push(...expand(option, room - forms.length - reserved, isLast));
    });
    return forms;
  }
  if (isOptional(node) && room > 1 && !(isLast && isOptionalSlash(node))) {
    return [...expand(node.body, room - 1, isLast), []];
  }
  return [[node]];
}

function expandSequence(items: readonly Node[], room: number, isLast: boolean): FormNodes[] {
  const lastTaker = items.findLastIndex((item) => !isEnding(item));
  let forms: Node[][] = [[]];
  items.forEach((item, i) => {
    const tails = expand(item, Math.floor(room / forms.length), isLast && i >= lastTaker);
    if (tails.length === 1) forms.forEach((form) => form.push(...tails[0]!));
    else forms = forms.flatMap((form) => tails.map((tail) => [...form, ...tail]));
  });
  return forms;
}

/**
 * Whether a node is an assertion or an optional slash. Ranking ignores these at the end of a
 * pattern.
 */
export function isEnding(node: Node): boolean {
  return isZeroWidth(node) || isOptionalSlash(node);
}

function isOptionalSlash(node: Node): boolean {
  if (!isOptional(node)) return false;
  const [only, ...more] = itemsOf(node.body).filter((item) => !isZeroWidth(item));
  return more.length === 0 && only?.type === 'text' && only.value === '/';
}
