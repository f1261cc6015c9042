import { Matcher } from '../match/matcher';
import { decodeParam, emptyParams, fillParams } from '../match/params';
import type { Syntax } from '../syntax/options';
import { membersOf, readTree, type Path } from '../syntax/read';
import type { LooseParams, ParamsOf } from '../typing/params';
import { toReadOptions, unchanged, type PathOptions } from './options';

export interface MatchResult<P = LooseParams> {
  /** The part of the input that matched. */
  path: string;
  params: P;
}

export type MatchFunction<P = LooseParams> = (input: string) => MatchResult<P> | false;

/** A function that matches in linear time. It throws a `URIError` on a malformed escape in a value. */
export function match<Pattern extends Path, S extends Syntax = 'polaris'>(
  path: Pattern,
  options?: PathOptions<S>,
): MatchFunction<ParamsOf<Pattern, S>>;
export function match(path: Path, options: PathOptions = {}): MatchFunction<object> {
  const readOptions = toReadOptions(options);
  const { syntax } = readOptions;
  const decode = options.decode === false ? unchanged : (options.decode ?? decodeParam);
  const members = membersOf(path).map((source) => ({
    source,
    matcher: new Matcher(readTree(source, readOptions)),
  }));

  return (input) => {
    if (typeof input !== 'string') throw new TypeError('input must be a string');
    for (const { source, matcher } of members) {
      const found = matcher.exec(input);
      if (found === null) continue;
      const params = fillParams(
        emptyParams(source, syntax),
        matcher.captures,
        found,
        syntax,
        decode,
      );
      return { path: found[0], params };
    }
    return false;
  };
}
