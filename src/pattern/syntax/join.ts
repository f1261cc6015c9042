import type { PatternSource } from './read';

/** Joins a pattern to its mount path, for display only: the two may be in different syntaxes. */
export function joinPatterns(outer: string, inner: PatternSource): string {
  const text = typeof inner === 'string' ? inner : String(inner);
  if (outer === '' || outer === '/') return text;
  if (text === '/') return outer;
  const base = outer.endsWith('/') ? outer.slice(0, -1) : outer;
  return text[0] === '*' ? `${base}/${text}` : base + text;
}
