import { Matcher } from '../match/matcher';
import type { ReadOptions } from '../syntax/options';
import { printable } from '../text/printable';
import { textTree } from '../syntax/read';
import { END, START, sequence, type Node } from '../tree/nodes';
import { unchanged, type PathOptions } from './options';
import type { ParameterToken } from './tokens';
import { itemOf } from './tokens-to-tree';

/** Values that do not fit their pattern. */
export class ValueError extends TypeError {}

export function refuse(name: string | number, problem: string): never {
  throw new ValueError(printable(`Parameter "${name}" ${problem}`));
}

export function wholeMatcher(node: Node, options: ReadOptions): Matcher {
  return new Matcher(textTree(sequence([START, node, END]), options));
}

// Legal in a segment as they are, although `encodeURIComponent` escapes them.
const NEEDLESS_ESCAPES = /%(?:24|26|2B|2C|3A|3B|3D|40)/g;

/** Turns the values of parameters into checked, escaped text. */
export class ValueWriter {
  private readonly matchers = new Map<ParameterToken, Matcher>();

  constructor(
    private readonly options: PathOptions,
    private readonly readOptions: ReadOptions,
  ) {}

  write(token: ParameterToken, value: unknown): string {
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

  private encode({ name }: ParameterToken, item: unknown): string {
    if (typeof item !== 'string' && !Number.isFinite(item))
      refuse(name, 'must be a string or a finite number');
    const { encode = encodeURIComponent } = this.options;
    let text: string;
    try {
      text = (encode || unchanged)(String(item));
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
    if (!this.matchers.has(token))
      this.matchers.set(token, wholeMatcher(itemOf(token), this.readOptions));
    return this.matchers.get(token)!.exec(text) !== null;
  }
}

/** For a constraint that asks for such a character, as `:email(.+@.+)` does. */
function relaxed(text: string): string {
  return text.replace(NEEDLESS_ESCAPES, decodeURIComponent);
}
