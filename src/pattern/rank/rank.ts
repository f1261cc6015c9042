import { WILDCARD, type FormPart, type FormParts } from './parts';

const LOOSENESS = { constrained: 1, parameter: 2, wildcard: 3 } as const;

interface Segment {
  /** The number of literal characters, up to the wildcard if there is one. */
  text: number;
  /** The `LOOSENESS` of the segment's loosest part, or 0 if the segment is all text. */
  loosest: number;
}

/** Counts of everything from a form's first wildcard on, regardless of segments. */
interface Tail {
  text: number;
  constrained: number;
  parameters: number;
  hasNonEmptyWildcard: boolean;
}

/** How specific one form of a pattern is. */
export interface Rank {
  /** The segments up to and including the first that has a wildcard. */
  readonly segments: readonly Segment[];
  readonly tail: Tail | undefined;
  /** How many forms the whole pattern has. */
  readonly forms: number;
}

/** Why one layer goes ahead of another. */
export type RankRule =
  | 'literal-segment'
  | 'more-text'
  | 'tighter-part'
  | 'after-wildcard'
  | 'ended'
  | 'non-empty-wildcard'
  | 'fewer-forms';

export interface Comparison<Rule> {
  /** Negative if the first goes ahead, positive if the second does. */
  readonly sign: number;
  readonly rule: Rule;
}

const ENDED: Segment = { text: 0, loosest: 0 };

/** Applies the rules of specificity, and gives undefined for a tie. */
export function compareRanks(a: Rank, b: Rank): Comparison<RankRule> | undefined {
  for (let i = 0; i < a.segments.length || i < b.segments.length; i++) {
    const x = a.segments[i] ?? ENDED;
    const y = b.segments[i] ?? ENDED;
    if (x.loosest === 0 && y.loosest === 0) continue;
    if (x === ENDED || y === ENDED) return lower(x.loosest, y.loosest, 'ended');
    if (x.loosest === 0 || y.loosest === 0) return lower(x.loosest, y.loosest, 'literal-segment');
    const verdict =
      higher(x.text, y.text, 'more-text') ?? lower(x.loosest, y.loosest, 'tighter-part');
    if (verdict) return verdict;
  }
  if (!a.tail || !b.tail) return undefined;
  return (
    higher(a.tail.text, b.tail.text, 'after-wildcard') ??
    higher(a.tail.constrained, b.tail.constrained, 'after-wildcard') ??
    higher(a.tail.parameters, b.tail.parameters, 'after-wildcard')
  );
}

/** The tie-breakers that depend on the patterns alone. */
export function breakTie(a: Rank, b: Rank): Comparison<RankRule> | undefined {
  const nonEmpty = ({ tail }: Rank): number => Number(tail?.hasNonEmptyWildcard ?? false);
  return (
    higher(nonEmpty(a), nonEmpty(b), 'non-empty-wildcard') ?? lower(a.forms, b.forms, 'fewer-forms')
  );
}

/** A comparator for `sort` that puts the more specific rank first. */
export function byRank(a: Rank, b: Rank): number {
  return (compareRanks(a, b) ?? breakTie(a, b))?.sign ?? 0;
}

export function lower<Rule extends string>(
  a: number,
  b: number,
  rule: Rule,
): Comparison<Rule> | undefined {
  return a === b ? undefined : { sign: a - b, rule };
}

function higher(a: number, b: number, rule: RankRule): Comparison<RankRule> | undefined {
  return lower(b, a, rule);
}

/** `isPrefix` is true for a `use` layer, which ranks as its prefix followed by a wildcard. */
export function rankOf(formParts: FormParts, isPrefix: boolean, forms: number): Rank {
  const parts = withOpenEnd(formParts, isPrefix);
  const segments: Segment[] = [{ text: 0, loosest: 0 }];
  for (let i = 0; i < parts.length; i++) {
    const part = parts[i]!;
    if (part.kind === 'text') {
      const [head, ...rest] = (i === 0 ? part.value.replace(/^\//, '') : part.value).split('/');
      segments.at(-1)!.text += head!.length;
      for (const piece of rest) segments.push({ text: piece.length, loosest: 0 });
      continue;
    }
    if (part.opensSegment && i > 0) segments.push({ text: 0, loosest: 0 });
    const segment = segments.at(-1)!;
    segment.loosest = Math.max(segment.loosest, LOOSENESS[part.kind]);
    if (part.kind === 'wildcard') return { segments, tail: tailOf(parts.slice(i)), forms };
  }
  return { segments, tail: undefined, forms };
}

function withOpenEnd({ parts, isClosed }: FormParts, isPrefix: boolean): readonly FormPart[] {
  if ((isClosed && !isPrefix) || parts.some(({ kind }) => kind === 'wildcard')) return parts;
  const last = parts.at(-1);
  const needsSlash = isPrefix && !(last?.kind === 'text' && last.value.endsWith('/'));
  return needsSlash ? [...parts, { kind: 'text', value: '/' }, WILDCARD] : [...parts, WILDCARD];
}

function tailOf(parts: readonly FormPart[]): Tail {
  const tail: Tail = { text: 0, constrained: 0, parameters: 0, hasNonEmptyWildcard: false };
  parts.forEach((part, i) => {
    if (part.kind === 'text') tail.text += part.value.length;
    else if (part.kind === 'parameter') tail.parameters++;
    // `[a-z]\d+` is one constraint, not two.
    else if (part.isNarrowed && parts[i - 1]?.kind !== 'constrained') tail.constrained++;
    if (part.kind === 'wildcard' && !part.canBeEmpty) tail.hasNonEmptyWildcard = true;
  });
  return tail;
}
