import { joinPatterns } from '../pattern/syntax/join';
import type { Pattern } from '../router/table/pattern';
import { UnfitValueError, givenValue } from '../path/values';
import type { LooseValues } from '../pattern/typing/params';
import type { RouterLayer } from './targets';
import { writePattern, type WrittenPattern } from './write-pattern';
import { paramNamesOf } from '../router/registry/layer';

/** One layer's share of a link's path. */
export interface LinkPart extends WrittenPattern {
  /** Undefined for the share of a stock router, an app or a wrapper. */
  readonly owner: RouterLayer | undefined;
  /** Whether the text is copied from the request's URL. */
  readonly isCopied: boolean;
  /** The parameters of the member that was written. */
  readonly names: readonly string[];
  /** The keys in `req.params` of all its layer's parameters, those of other members too. */
  readonly keys: readonly string[];
  /** The keys of the given values that the text holds. */
  readonly kept: readonly string[];
  /** How many of the request's own values the text holds. */
  readonly recalledCount: number;
  /** Why one of those values cannot be written. */
  readonly fault?: string;
}

/** The values for one layer, by its own names. */
export interface LayerValues {
  readonly shift: number;
  readonly given: LooseValues;
  readonly recalled: LooseValues;
}

/** Picks the given values for `names`. If a layer further in has `taken` a key, the request's value for it stays. */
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

/** The results for each item that has any. Throws the first failure if there are none. */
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

/** How far `mergeParams` moves a layer's numbered params, if its router is handed `numbered` of them. */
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
