import { joinPatterns } from '../pattern/syntax/join';
import type { Pattern } from '../router/table/pattern';
import { UnfitValueError, givenValue } from '../path/values';
import type { LooseValues } from '../pattern/typing/params';
import type { RouterLayer } from './targets';
import { writePattern, type WrittenPattern } from './write-pattern';
import { paramNamesOf } from '../router/registry/layer';

/** The piece of a link's path that one mount, or the route itself, contributes. */
export interface LinkPart extends WrittenPattern {
  /** Undefined if the piece belongs to a stock router, an app or a wrapper. */
  readonly owner: RouterLayer | undefined;
  /** Whether the text is copied from the request's URL. */
  readonly isCopied: boolean;
  /** The parameter names of the pattern that was written, which may be one member of an array. */
  readonly names: readonly string[];
  /** The keys in `req.params` of all its layer's parameters, those of other members too. */
  readonly keys: readonly string[];
  /** The keys of the given values that the text holds. */
  readonly kept: readonly string[];
  /** How many of the request's own values the text holds. */
  readonly recalledCount: number;
  /** Set if a given or recalled value does not fit the pattern, and says why. */
  readonly fault?: string;
}

/**
 * The values for one layer, under the names in its pattern. `given` come from the caller of `url`,
 * and `recalled` from the current request. For `shift`, see `shiftOf`.
 */
export interface LayerValues {
  readonly shift: number;
  readonly given: LooseValues;
  readonly recalled: LooseValues;
}

/**
 * Picks the given values for `names`. A key in `taken` belongs to a layer further in, so this layer
 * keeps the request's value for that key, if the request has one.
 */
export function layerValues(
  names: readonly string[],
  shift: number,
  given: LooseValues,
  recalled: LooseValues,
  taken: readonly string[],
): LayerValues {
  const entries = names.flatMap((name) => {
    const key = paramKey(name, shift);
    const value = givenValue(given, key);
    const isTaken = taken.includes(key) && Object.hasOwn(recalled, name);
    return value === undefined || isTaken ? [] : [[name, value] as const];
  });
  return { shift, given: Object.fromEntries(entries), recalled };
}

/** Throws if a value is missing or the pattern cannot be written at all. A value that does not fit gives a `fault`. */
export function writePart(
  owner: RouterLayer,
  pattern: Pattern,
  { shift, given, recalled }: LayerValues,
): LinkPart {
  const names = pattern.names.map(String);
  const toKey = (name: string): string => paramKey(name, shift);
  const part = {
    owner,
    isCopied: false,
    names,
    keys: paramNamesOf(owner.layer).map(toKey),
    // An empty value does not count, since a member of an array that leaves it out loses nothing.
    kept: names.filter((name) => (givenValue(given, name) ?? '') !== '').map(toKey),
    recalledCount: names.filter((name) => givenValue(recalled, name) !== undefined).length,
  };
  try {
    return { ...part, ...writePattern(pattern, given, recalled) };
  } catch (error) {
    if (!(error instanceof UnfitValueError)) throw error;
    return { ...part, text: '', values: {}, implied: [], fault: error.message };
  }
}

/**
 * Joins the results of `attempt` for all the items, skipping those for which it throws. If there
 * are no results, throws the first error.
 */
export function tryEach<T, R>(items: readonly T[], attempt: (item: T) => R[]): R[] {
  let failure: unknown;
  const results = items.flatMap((item) => {
    try {
      return attempt(item);
    } catch (error) {
      failure ??= error;
      return [];
    }
  });
  if (results.length === 0) throw failure ?? new TypeError('it has no path');
  return results;
}

export function joinParts(parts: readonly LinkPart[]): string {
  return parts
    .map(({ text }) => text)
    .reduceRight((path, mount) => {
      const rest = path.startsWith('/') ? path : `/${path}`;
      return joinPatterns(rest === '/' ? mount.replace(/\/$/, '') : mount, rest);
    });
}

export function isNumbered(name: string | number): boolean {
  return /^\d+$/.test(String(name));
}

/**
 * How far `mergeParams` renumbers a layer's unnamed params. If the parent hands down two
 * (`numbered`), the layer's `0` becomes `req.params[2]`.
 */
export function shiftOf({ registry }: RouterLayer, numbered: number): number {
  return registry.settings.mergeParams ? numbered : 0;
}

/** What a parameter is called in `req.params`, and so among the values given. */
export function paramKey(name: string, shift: number): string {
  return shift > 0 && isNumbered(name) ? String(Number(name) + shift) : name;
}

export function isSame(a: LooseValues[string], b: LooseValues[string]): boolean {
  return [a].flat().join('/') === [b].flat().join('/');
}
