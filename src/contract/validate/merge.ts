import { isPlainObject } from './json';
import { PARTS, type Part } from './schemas';

export type Results = { [P in Part]?: unknown };

/** What `req.valid` holds after one more `validate`. Neither argument is changed. */
export function mergeResults(earlier: unknown, later: Results): Results {
  if (!isPlainObject(earlier)) return later;
  const parts = PARTS.filter((part) => part in earlier || part in later).map((part) => {
    const [old, value] = [earlier[part], later[part]];
    if (isPlainObject(old) && isPlainObject(value)) return [part, { ...old, ...value }] as const;
    return [part, part in later ? value : old] as const;
  });
  const merged = Object.fromEntries(parts);
  // The parts come first and in their order. What the app has put there itself follows.
  return { ...merged, ...earlier, ...merged };
}
