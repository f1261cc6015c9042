import { hasFixedCountOf, hasFixedLength } from '../tree/count';
import { choice, itemsOf, optional, sequence, text, type Node } from '../tree/nodes';
import { canBeEmpty } from '../tree/query';
import type { ReadOptions } from './options';

// `/reports/:year?.csv` matches `/reports/.csv`, and also `/reports.csv`. Leaving out the slash is
// a last resort, or else `/*/:name?.csv` would give the name to the wildcard.

/** Puts a slash before an optional parameter, such that the two may be left out together. */
export function behindOptionalSlash(part: Node, isFirst: boolean, delimiter: string): Node {
  const withSlash = sequence([text(delimiter), part]);
  // `compile` writes the first option of a choice, so a built path keeps its leading slash.
  return isFirst ? choice([withSlash, sequence([])]) : optional(withSlash);
}

/** Whether `body` already leaves out the slash of `part` only when the path cannot match with the slash. */
export function isLastResort(part: Node, body: Node, options: ReadOptions): boolean {
  const items = itemsOf(body);
  const index = items.indexOf(part);
  if (index < 0 || !options.start) return false;
  const before = items.slice(0, index);
  return (
    hasFixedCountOf(options.delimiter, sequence(before)) &&
    (fillsSegmentFirst(before, options) || fixesSegmentCount(items.slice(index + 1), options))
  );
}

/** Whether the first way to match the last segment of these items is the longest. */
function fillsSegmentFirst(items: readonly Node[], { delimiter }: ReadOptions): boolean {
  const start = items.findLastIndex(
    (item) => item.type === 'text' && item.value.includes(delimiter),
  );
  const segment = items.slice(start + 1);
  const last = segment.at(-1);
  const run = last?.type === 'capture' ? last.body : last;
  const endsGreedily = run?.type === 'repeat' && run.greedy && run.body.type === 'class';
  return hasFixedLength(sequence(endsGreedily ? segment.slice(0, -1) : segment));
}

/** Whether the number of slashes in a path, a trailing one aside, tells the two readings apart. */
function fixesSegmentCount(rest: readonly Node[], options: ReadOptions): boolean {
  const { delimiter, end, endsWith } = options;
  const last = rest.at(-1);
  const hasLastSegment =
    last !== undefined &&
    !canBeEmpty(last) &&
    (last.type === 'text' ? !last.value.endsWith(delimiter) : last.type === 'capture');
  return (
    end && endsWith.length === 0 && hasLastSegment && hasFixedCountOf(delimiter, sequence(rest))
  );
}
