import type { PatternSource } from './read';

/** A pattern as it reads from outside its mount. For people to read: the two may differ in syntax. */
export function joinPatterns(outer: string, inner: PatternSource): string {
  const text = typeof inner === 'string' ? inner : String(inner);
  if (outer === '' || outer === '/') return text;
  if (text === '/') return outer;
  const base = outer.endsWith('/') ? outer.slice(0, -1) : outer;
  return text[0] === '*' ? `${base}/${text}` : base + text;
}
