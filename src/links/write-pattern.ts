import type { Pattern } from '../router/table/pattern';
import { tokensToFunction, type PathFunction } from '../path/compile';
import { parse } from '../path/parse';
import { keysOf, nestedTokens, type Key, type Token } from '../path/tokens';
import type { LooseValues } from '../pattern/typing/params';
import { oncePer } from '../pattern/maps';

/** A pattern with its values filled in, and the params that a request for that text must get. */
export interface WrittenPattern {
  readonly text: string;
  readonly values: LooseValues;
  /** Parameters whose values follow from the others, as that of group 0 does in `/docs(/:page)`. */
  readonly implied: readonly string[];
}

interface Writer {
  readonly write: PathFunction;
  readonly keys: readonly Key[];
  /** The pairs of parameters in which the outer contains the inner, as group 0 contains `page` in `/docs(/:page)`. */
  readonly nestings: readonly (readonly [outer: string, inner: string])[];
}

/** `recalled` fills in for what is not `given`. Throws as `compile` does. */
export function writePattern(
  pattern: Pattern,
  given: LooseValues,
  recalled: LooseValues,
): WrittenPattern {
  const { write, keys, nestings } = writerOf(pattern);
  const values = { ...recalled, ...given };
  const has = (source: LooseValues, name: string): boolean =>
    Object.hasOwn(source, name) && source[name] !== undefined;
  // If only one of a nested pair is given, drop the request's value for the other: it holds the old text.
  for (const [outer, inner] of nestings)
    if (has(given, outer) !== has(given, inner)) delete values[has(given, outer) ? inner : outer];

  const text = write(values);
  const implied = nestings
    .map(([outer, inner]) => (has(values, outer) ? inner : outer))
    .filter((name) => !has(values, name));
  for (const { name, repeat, delimiter } of keys) {
    const value = values[name];
    // A handler gets a repeated parameter as one string.
    if (repeat && Array.isArray(value)) values[name] = value.join(delimiter);
  }
  return { text, values, implied };
}

const writerOf = oncePer(({ source, options }: Pattern): Writer => {
  if (typeof source !== 'string')
    throw new TypeError(
      'a RegExp cannot be written out. Give the route, and the mounts above it, a string pattern',
    );

  const { syntax, sensitive, strict } = options;
  const pathOptions = { syntax, sensitive, strict, keepSlashes: true };
  const tokens = parse(source, pathOptions);
  const write = tokensToFunction(tokens, pathOptions);
  return { write, keys: keysOf(tokens), nestings: nestingsIn(tokens) };
});

function nestingsIn(tokens: readonly Token[]): Writer['nestings'] {
  return tokens.flatMap((token) => {
    const inner = nestedTokens(token);
    const own =
      typeof token === 'object' && token.type === 'parameter'
        ? keysOf(inner).map(({ name }) => [String(token.name), String(name)] as const)
        : [];
    return [...own, ...nestingsIn(inner)];
  });
}
