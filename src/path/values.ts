import { Matcher } from '../pattern/match/matcher';
import type { ReadOptions } from '../pattern/syntax/options';
import { printable } from '../pattern/printable';
import { textTree } from '../pattern/syntax/read';
import { END, START, sequence, type Node } from '../pattern/tree/nodes';
import type { LooseValues } from '../pattern/typing/params';
import { unchanged, type PathOptions } from './options';
import type { Key, ParameterToken } from './tokens';
import { itemOf, toTree } from './tokens-to-tree';
import { oncePer } from '../pattern/maps';

/** The values that were given cannot make a path for their pattern. */
export class ValueError extends TypeError {}

/** A value was given but does not fit, as opposed to a missing value or a faulty pattern. */
export class UnfitValueError extends ValueError {}

export function refuse(name: string | number, problem: string): never {
  throw new UnfitValueError(printable(`Parameter "${name}" ${problem}`));
}

/** Null, an empty array and what every object inherits, such as `constructor`, count as missing. */
export function givenValue(values: LooseValues, name: string | number): LooseValues[string] {
  const isInheritedByAll = name in Object.prototype && !Object.hasOwn(values, name);
  const value = isInheritedByAll ? undefined : values[name];
  return value === null || (Array.isArray(value) && value.length === 0) ? undefined : value;
}

export function wholeMatcher(node: Node, options: ReadOptions): Matcher {
  return new Matcher(textTree(sequence([START, node, END]), options));
}

// `encodeURIComponent` escapes `$&+,:;=@`, although a segment may hold them as they are.
const NEEDLESS_ESCAPES = /%(?:24|26|2B|2C|3A|3B|3D|40)/g;

/** Turns the values of parameters into checked, escaped text. */
export class ValueWriter {
  private readonly itemMatcherOf = oncePer((token: ParameterToken) =>
    wholeMatcher(itemOf(token, this.readOptions), this.readOptions),
  );
  private readonly repeatMatcherOf = oncePer((token: ParameterToken) =>
    wholeMatcher(
      toTree([{ ...token, prefix: '', optional: false }], this.readOptions),
      this.readOptions,
    ),
  );

  constructor(
    private readonly keys: readonly Key[],
    private readonly options: PathOptions,
    readonly readOptions: ReadOptions,
  ) {}

  write(token: ParameterToken, value: unknown): string {
    const asMatched = this.asMatched(token, value);
    if (asMatched !== undefined) return asMatched;
    const isList = Array.isArray(value);
    const items = (isList ? value : [value]).map((item) => this.encode(token, item));
    if (token.repeat) return items.map((item) => this.checked(token, item)).join(token.delimiter);
    const { delimiter } = this.readOptions;
    const text = items.join(delimiter);
    if (isList && this.validates && !this.fits(token, text) && !this.fits(token, relaxed(text))) {
      refuse(
        token.name,
        `is an array, but ${JSON.stringify(text)} does not match ${token.pattern}`,
      );
    }
    return this.checked(token, text);
  }

  get validates(): boolean {
    return this.options.validate !== false;
  }

  /**
   * Whether decoding has made a value ambiguous. For `/a(/:id)`, the path `/a/x%2Fy` gives group 0
   * the value `/x/y`, so the path has to be built from `id` instead.
   */
  hasLostEscapes(token: ParameterToken, value: unknown): boolean {
    const hasSlashes = typeof value === 'string' && value.includes(this.readOptions.delimiter);
    return (
      Boolean(this.options.keepSlashes) && hasSlashes && this.asMatched(token, value) === undefined
    );
  }

  /**
   * Under `keepSlashes`, escapes all of a string except its slashes. Undefined if the result does
   * not fit the parameter.
   */
  private asMatched(token: ParameterToken, value: unknown): string | undefined {
    const { delimiter } = this.readOptions;
    if (!this.options.keepSlashes || typeof value !== 'string') return undefined;
    if (!token.repeat && !value.includes(delimiter)) return undefined;
    const segments = value.split(delimiter).map((segment) => this.encode(token, segment));
    const text = segments.join(delimiter);
    const spellings = this.options.encode === undefined ? [text, relaxed(text)] : [text];
    return spellings.find((spelling) => this.fitsWithRepeats(token, spelling));
  }

  private encode(token: ParameterToken, item: unknown): string {
    const { name, pattern } = token;
    if (typeof item !== 'string' && !Number.isFinite(item))
      refuse(name, 'must be a string or a finite number');
    const { encode } = this.options;
    let text: string;
    try {
      text = encode
        ? encode(
            String(item),
            this.keys.find((key) => key.name === name && key.pattern === pattern)!,
          )
        : (encode === false ? unchanged : encodeURIComponent)(String(item));
    } catch (error) {
      if (!(error instanceof URIError)) throw error;
      refuse(name, 'is not well-formed Unicode');
    }
    // Browsers read a backslash as a slash, and drop tabs and line breaks.
    if (
      this.validates &&
      (text.includes(this.readOptions.delimiter) || /[/\\?#\t\n\r]/.test(text))
    ) {
      refuse(name, `would add a segment or a query: ${JSON.stringify(text)}`);
    }
    return text;
  }

  private checked(token: ParameterToken, text: string): string {
    if (!this.validates || this.fits(token, text)) return text;
    if (this.options.encode === undefined && this.fits(token, relaxed(text))) return relaxed(text);
    refuse(token.name, `must match ${token.pattern}, but is ${JSON.stringify(text)}`);
  }

  private fits(token: ParameterToken, text: string): boolean {
    return this.itemMatcherOf(token).exec(text) !== null;
  }

  private fitsWithRepeats(token: ParameterToken, text: string): boolean {
    if (!token.repeat) return this.fits(token, text);
    return this.repeatMatcherOf(token).exec(text) !== null;
  }
}

/** Undoes the needless escapes, for a constraint that asks for one, as `:email(.+@.+)` does. */
function relaxed(text: string): string {
  return text.replace(NEEDLESS_ESCAPES, decodeURIComponent);
}
