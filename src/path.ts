// The pattern engine. Nothing from here down imports from Node, so it also runs in browsers.
export type { Syntax } from './syntax/options';
export { PatternError } from './syntax/pattern-error';
export type { Path } from './syntax/read';
export { compile, tokensToFunction, type PathFunction } from './toolkit/compile';
export { match, type MatchFunction, type MatchResult } from './toolkit/match';
export type { PathOptions } from './toolkit/options';
export { parse } from './toolkit/parse';
export { pathToRegexp, tokensToRegexp } from './toolkit/regexp';
export { PathTemplate } from './toolkit/template';
export type { Key, Token } from './toolkit/tokens';
export type { ParamsOf, ValuesOf } from './typing/params';

// The names that users' declaration files need for what they export.
export type { ChoiceToken, GroupToken, ParameterToken, RegexToken } from './toolkit/tokens';
export type { LooseParams, LooseValues } from './typing/params';
