// The pattern engine. Nothing from here down imports from Node, so it also runs in browsers.
export type { Syntax } from './pattern/syntax/options';
export { PatternError } from './pattern/syntax/pattern-error';
export type { Path } from './pattern/syntax/read';
export { compile, tokensToFunction, type PathFunction } from './path/compile';
export { match, type MatchFunction, type MatchResult } from './path/match';
export type { PathOptions } from './path/options';
export { parse } from './path/parse';
export { pathToRegexp, tokensToRegexp } from './path/regexp';
export { PathTemplate } from './path/template';
export type { Key, Token } from './path/tokens';
export type { ParamsOf, ValuesOf } from './pattern/typing/params';

// The names that users' declaration files need for what they export.
export type { ChoiceToken, GroupToken, ParameterToken, RegexToken } from './path/tokens';
export type { LooseParams, LooseValues } from './pattern/typing/params';
