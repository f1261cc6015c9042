import type { Syntax } from '../pattern/syntax/options';
import type { LooseValues, ParamsOf, ValuesOf } from '../pattern/typing/params';
import { tokensToFunction, type PathFunction } from './compile';
import { match, type MatchFunction } from './match';
import type { PathOptions } from './options';
import { parse } from './parse';
import { pathToRegexp } from './regexp';
import { keysOf } from './tokens';
import { ValueError } from './values';

/** Builds a path from params, and reads params from a path, by one pattern. */
export class PathTemplate<Pattern extends string = string, S extends Syntax = 'polaris'> {
  /** The names, in the order of the pattern. Unnamed parameters are `'0'`, `'1'`, … */
  readonly parameterNames: readonly string[];
  /** What `pathToRegexp` gives for the pattern. `extract` does not use it. */
  readonly regex: RegExp;
  private readonly build: PathFunction;
  private readonly match: MatchFunction<unknown>;

  constructor(pattern: Pattern, options?: PathOptions<S>) {
    const tokens = parse(pattern, options);
    this.parameterNames = [...new Set(keysOf(tokens).map(({ name }) => String(name)))];
    this.regex = pathToRegexp(pattern, null, options);
    this.build = tokensToFunction(tokens, options);
    this.match = match(pattern, options);
  }

  /** The path, or null if a value is missing or does not fit. */
  expand(...[params]: Parameters<PathFunction<ValuesOf<Pattern, S>>>): string | null {
    try {
      return this.build(params as LooseValues);
    } catch (error) {
      if (error instanceof ValueError) return null;
      throw error;
    }
  }

  /** The params, or null if the path does not match or a value is malformed. */
  extract(path: string): ParamsOf<Pattern, S> | null {
    try {
      const found = this.match(path);
      return found ? (found.params as ParamsOf<Pattern, S>) : null;
    } catch (error) {
      if (error instanceof URIError) return null;
      throw error;
    }
  }
}
