import type { Pattern } from '../router/table/pattern';
import { UnfitValueError, givenValue } from '../path/values';
import type { LooseValues } from '../pattern/typing/params';
import type { RouterLayer } from './targets';
import { keyOf, namesOf } from './values';
import { writePattern, type WrittenPattern } from './write-pattern';

/** One layer's share of a link's path. */
export interface Part extends WrittenPattern {
  /** Undefined for the share of a stock router, an app or a wrapper. */
  readonly owner: RouterLayer | undefined;
  /** Whether it is the request's own text. */
  readonly isCopied: boolean;
  /** The parameters of the member that was written. */
  readonly names: readonly string[];
  /** The keys of all that its layer has a use for. */
  readonly keys: readonly string[];
  /** The keys of the given values that it keeps, and how many of the request's. */
  readonly kept: readonly string[];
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

/** Of the values given, those for `names`. A key that is `taken` does not replace what is recalled. */
export function layerValues(
  names: readonly string[],
  shift: number,
  given: LooseValues,
  recalled: LooseValues,
  taken: readonly string[],
): LayerValues {
  const entries = names.flatMap((name) => {
    const key = keyOf(name, shift);
    const value = givenValue(given, key);
    const isTaken = taken.includes(key) && Object.hasOwn(recalled, name);
    return value === undefined || isTaken ? [] : [[name, value] as const];
  });
  return { shift, given: Object.fromEntries(entries), recalled };
}

/** Throws if the pattern lacks a value or cannot be written at all, so that it is no candidate. */
export function writePart(
  owner: RouterLayer,
  pattern: Pattern,
  { shift, given, recalled }: LayerValues,
): Part {
  const names = pattern.names.map(String);
  const toKey = (name: string): string => keyOf(name, shift);
  const part = {
    owner,
    isCopied: false,
    names,
    keys: namesOf(owner.layer).map(toKey),
    // A member that leaves an empty value out loses nothing.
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

export function joinParts(parts: readonly Part[]): string {
  return parts.map(({ text }) => text).reduceRight((path, mount) => joinPaths(mount, path));
}

function joinPaths(mount: string, path: string): string {
  const base = mount.endsWith('/') ? mount.slice(0, -1) : mount;
  return path === '/' || path === '' ? base || '/' : base + (path[0] === '/' ? path : `/${path}`);
}
