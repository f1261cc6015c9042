import { Matcher } from '../pattern/match/matcher';
import { decodeParam, emptyParams, fillParams } from '../pattern/match/params';
import type { ReadOptions, Syntax } from '../pattern/syntax/options';
import { membersOf, readTree, type Path } from '../pattern/syntax/read';
import type { Tree } from '../pattern/tree/nodes';
import type { LooseParams, ParamsOf } from '../pattern/typing/params';
import { toReadOptions, unchanged, type PathOptions } from './options';
import { keysOfTree } from './parse';

export interface MatchResult<P = LooseParams> {
  /** The part of the input that matched. */
  path: string;
  params: P;
}

export type MatchFunction<P = LooseParams> = (input: string) => MatchResult<P> | false;

/** Makes a function that matches in linear time, and throws a `URIError` on a malformed escape. */
export function match<Pattern extends Path, S extends Syntax = 'polaris'>(
  path: Pattern,
  options?: PathOptions<S>,
): MatchFunction<ParamsOf<Pattern, S>>;
export function match(path: Path, options: PathOptions = {}): MatchFunction<object> {
  const readOptions = toReadOptions(options);
  const members = membersOf(path).map((source) => {
    const tree = readTree(source, readOptions);
    return { source, matcher: new Matcher(tree), decode: decoderFor(tree, options, readOptions) };
  });

  return (input) => {
    if (typeof input !== 'string') throw new TypeError('input must be a string');
    for (const { source, matcher, decode } of members) {
      const found = matcher.exec(input);
      if (found === null) continue;
      const params = emptyParams(source, readOptions.syntax);
      fillParams(params, matcher.captures, found, readOptions.syntax, decode);
      return { path: found[0], params };
    }
    return false;
  };
}

function decoderFor(
  { root }: Tree,
  { decode }: PathOptions,
  readOptions: ReadOptions,
): (value: string, captureIndex: number) => string {
  if (decode === false) return unchanged;
  if (!decode) return (value) => decodeParam(value);
  const keys = keysOfTree(root, readOptions);
  return (value, captureIndex) => decode(value, keys[captureIndex]!);
}
