import { Matcher, type RawMatch } from '../pattern/match/matcher';
import { decodeParam, emptyParams, fillParams, type Params } from '../pattern/match/params';
import type { ReadOptions, Syntax } from '../pattern/syntax/options';
import { membersOf, readTree, type Path } from '../pattern/syntax/read';
import type { Tree } from '../pattern/tree/nodes';
import type { LooseParams, ParamsOf } from '../pattern/typing/params';
import { keysOfTree } from './keys';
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
  const members = membersOf(path).map((source) => {
    const tree = readTree(source, readOptions);
    const matcher = new Matcher(tree);
    return { source, matcher, fill: paramsFiller(tree, matcher, options, readOptions) };
  });

  return (input) => {
    if (typeof input !== 'string') throw new TypeError('input must be a string');
    for (const { source, matcher, fill } of members) {
      const found = matcher.exec(input);
      if (found === null) continue;
      return { path: found[0], params: fill(emptyParams(source, readOptions.syntax), found) };
    }
    return false;
  };
}

function paramsFiller(
  { root }: Tree,
  { captures }: Matcher,
  { decode }: PathOptions,
  readOptions: ReadOptions,
): (params: Params, found: RawMatch) => Params {
  const { syntax } = readOptions;
  if (!decode) {
    const decodeAny = decode === false ? unchanged : decodeParam;
    return (params, found) => fillParams(params, captures, found, syntax, decodeAny);
  }
  // Capture by capture, so that each value is decoded with its own key.
  const keys = keysOfTree(root, readOptions);
  return (params, found) => {
    keys.forEach((key, i) =>
      fillParams(params, [captures[i]!], [found[0], found[i + 1]], syntax, (value) =>
        decode(value, key),
      ),
    );
    return params;
  };
}
