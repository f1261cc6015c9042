import {
  DEFAULT_READ_OPTIONS,
  SYNTAXES,
  oneOf,
  type ReadOptions,
  type Syntax,
} from '../pattern/syntax/options';
import type { Key } from './tokens';

export interface PathOptions<S extends Syntax = Syntax> {
  /** What string patterns mean. Default `'polaris'`. */
  syntax?: S;
  /** Whether letter case counts. Default false. */
  sensitive?: boolean;
  /** Whether a trailing delimiter counts. Default false. */
  strict?: boolean;
  /** False matches a prefix, up to a delimiter. Default true. */
  end?: boolean;
  /** False lets the match begin anywhere. Default true. */
  start?: boolean;
  /** The character between segments. Default `/`. */
  delimiter?: string;
  /** Characters, or an array of strings, before which the path may also end. */
  endsWith?: string | readonly string[];
  /** The characters that go with an optional parameter. Default `.` and the delimiter. */
  prefixes?: string;
  /** Escapes each value of a path being built. Default `encodeURIComponent`; false for none. */
  encode?: ((value: string, key: Key) => string) | false;
  /** Unescapes each value matched. Default `decodeURIComponent`; false for none. */
  decode?: ((value: string, key: Key) => string) | false;
  /** Builds from params as matching gives them: a string keeps its slashes where they fit. Default false. */
  keepSlashes?: boolean;
  /** False builds a path without checking the values. Default true. */
  validate?: boolean;
}

export function toReadOptions(options: PathOptions = {}): ReadOptions {
  const syntax = oneOf('syntax', options.syntax, SYNTAXES);
  const { delimiter = DEFAULT_READ_OPTIONS.delimiter, prefixes = `.${delimiter}` } = options;
  if (typeof delimiter !== 'string' || delimiter.length !== 1) {
    throw new TypeError('option delimiter must be one character');
  }
  if (syntax === 'express4' && delimiter !== '/') {
    throw new TypeError("option delimiter does not apply to syntax 'express4'");
  }
  if (syntax !== 'polaris' && options.prefixes !== undefined) {
    throw new TypeError(`option prefixes does not apply to syntax '${syntax}'`);
  }
  return {
    syntax,
    sensitive: Boolean(options.sensitive),
    strict: Boolean(options.strict),
    start: options.start !== false,
    end: options.end !== false,
    delimiter,
    prefixes,
    endsWith: [...(options.endsWith ?? [])].filter(Boolean),
  };
}

export function unchanged(value: string): string {
  return value;
}
