/** A parameter, as `pathToRegexp` reports it. */
export interface Key {
  /** A number for an unnamed parameter. */
  name: string | number;
  /** The character before the parameter that is left out along with it, or `''`. */
  prefix: string;
  /** The text between the values of a repeated parameter, such as the `/` of `/:path+`. */
  delimiter: string;
  optional: boolean;
  repeat: boolean;
  /** Regex source for one value. */
  pattern: string;
}

export interface ParameterToken extends Key {
  type: 'parameter';
  /** The contents of a group that holds other parameters. They take the place of `pattern`. */
  tokens?: Token[];
}

/** Tokens that occur `min` to `max` times: 0 to 1 for an optional part. */
export interface GroupToken {
  type: 'group';
  tokens: Token[];
  min: number;
  max: number;
  greedy: boolean;
}

export interface ChoiceToken {
  type: 'choice';
  options: Token[][];
}

/** A class or an assertion outside any parameter. */
export interface RegexToken {
  type: 'regex';
  pattern: string;
}

/** A string is literal text. */
export type Token = string | ParameterToken | GroupToken | ChoiceToken | RegexToken;

export function nestedTokens(token: Token): readonly Token[] {
  if (typeof token === 'string' || token.type === 'regex') return [];
  return token.type === 'choice' ? token.options.flat() : (token.tokens ?? []);
}

/**
 * Lists the keys in the order of their groups. A key inside an optional part counts as optional.
 */
export function keysOf(tokens: readonly Token[], isOptional = false): Key[] {
  return tokens.flatMap((token) => {
    if (typeof token === 'string' || token.type === 'regex') return [];
    if (token.type !== 'parameter') {
      return keysOf(nestedTokens(token), isOptional || token.type === 'choice' || token.min === 0);
    }
    const { name, prefix, delimiter, repeat, pattern } = token;
    const optional = isOptional || token.optional;
    const inner = keysOf(nestedTokens(token), optional);
    // The RegExp holds a delimited repeat's groups twice: for the first item, and for the others.
    const again = repeat && delimiter ? inner : [];
    return [{ name, prefix, delimiter, optional, repeat, pattern }, ...inner, ...again];
  });
}
