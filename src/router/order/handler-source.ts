import { oncePer } from '../../pattern/maps';
import { escapeText } from '../../pattern/tree/print';
import type { Handler } from '../registry/handler';

// Reads from a function's source what it can do with `next`. Where the source does not settle a
// question, the answer is that it can. Whatever a function throws or catches is taken to be an error.

/** `arguments`, or `req.next` in any spelling. */
const FINDS_NEXT = /\barguments\b|\.next\b|\[(['"`])next\1\]|[{,]\s*next\b[^{}]*\}\s*=[^=>]/;
/** The name in `catch (error) {`, or in `.catch((error) => …)`. */
const CAUGHT = /\bcatch\s*\(\s*\(?\s*([\w$]+)\s*(?:\)\s*\{|\)?\s*=>)/g;
/** Express gives `next` to the callbacks of `res.format`. */
const FORMATS_WITH_NEXT = /\.format\s*\(.*\bnext\b/s;
/** Express calls `next` if the file turns out to be a directory. */
const SENDS_FILE = /\.(?:send[fF]ile|download)\s*\(/;
const SETS_URL_OR_METHOD = /\.(?:url|method)\s*\+?=(?!=)/;
const FORWARDS_ARGUMENTS = /\.\.\.|\[native code\]/;
const SIGNAL = /(['"`])router?\1/g;
const NOTHING = '(?!)';
const BARE_PARAMETER = /^(?:async\s+)?([\w$]+)\s*=>/;
const LEXEME = /\/\*.*?\*\/|\/\/[^\n]*|(['"`])(?:\\.|(?!\1).)*\1|[\w$]+|\S/gs;

class HandlerSource {
  private readonly text: string;
  /** A function's `length` leaves out parameters with a default and `...rest`, so the list is read from the source. */
  private readonly parameters: string[] = [];
  private bodyStart = 0;
  private readonly nextAt: number;
  private knownToSkip: boolean | undefined = undefined;
  /** Whether the function has a third parameter, or has none, as a wrapper with `...args` does. */
  readonly takesNext: boolean;
  readonly mayCallNext: boolean;
  /** Which of `'route'` and `'router'` the source spells out. */
  readonly signals: readonly string[];

  constructor(handle: Handler) {
    const { length } = handle;
    const text = (this.text = Function.prototype.toString.call(handle));
    this.readParameters();
    this.nextAt = length === 4 ? 3 : 2;
    const hasThird = length >= 3 || this.parameters.length >= 3;
    this.takesNext = hasThird || length === 0;
    this.mayCallNext =
      hasThird ||
      FINDS_NEXT.test(text) ||
      FORMATS_WITH_NEXT.test(text) ||
      (SENDS_FILE.test(text) && this.readsRequest) ||
      this.parameters.some((each) => /^\.\.\.|[{,]next\b/.test(each)) ||
      (length === 0 && FORWARDS_ARGUMENTS.test(text));
    this.signals = text.match(SIGNAL)?.map((quoted) => quoted.slice(1, -1)) ?? [];
  }

  /** Whether the function may pass `'route'` or `'router'` to `next`, under any name or through another function. */
  get maySkip(): boolean {
    if (this.knownToSkip === undefined) {
      const caught = [...this.text.matchAll(CAUGHT)].map(([, name]) => name!);
      this.knownToSkip = this.signals.length > 0 || !this.passesOnly(['', ...caught]);
    }
    return this.knownToSkip;
  }

  /** Whether an error handler may end the error, so that the request goes on to the routes after it. */
  get mayRecover(): boolean {
    return !this.passesOnly([]);
  }

  /** Whether the function assigns a `url` or a `method`, and so may send a request to other routes. */
  get mayRewrite(): boolean {
    return SETS_URL_OR_METHOD.test(this.text);
  }

  private get readsRequest(): boolean {
    const req = this.nameAt(0);
    return req === undefined || this.mentions(req);
  }

  /** Whether each use of `next` is a call with one of `values`, a `new` error, or the error that was handed in. */
  private passesOnly(values: readonly string[]): boolean {
    const next = this.nameAt(this.nextAt);
    if (next === undefined || FINDS_NEXT.test(this.text)) return false;
    const allowed = [...values, ...(this.nextAt === 3 ? [this.nameAt(0) ?? []].flat() : [])];
    const calls = ['new\\s', ...allowed.map((value) => `${escapeText(value)}\\s*\\)`)];
    return !this.mentions(next, `\\s*\\(\\s*(?:${calls.join('|')})`);
  }

  /** Whether the function names `params`, or hands `req` to another function, which may set them. */
  get mayChangeParams(): boolean {
    const req = this.nameAt(0);
    if (req === undefined || /\b(?:params|arguments)\b/.test(this.text)) return true;
    return this.mentions(req, '\\s*\\??\\.');
  }

  private nameAt(index: number): string | undefined {
    return /^(?:\.\.\.)?([\w$]+)/.exec(this.parameters[index] ?? '')?.[1];
  }

  /** Whether the body uses a variable in any other way than with `unless` straight after it. */
  private mentions(name: string, unless = NOTHING): boolean {
    const use = new RegExp(`(?<![\\w$]|[^.]\\.)${escapeText(name)}(?![\\w$]|${unless})`);
    return use.test(this.text.slice(this.bodyStart));
  }

  private readParameters(): void {
    if (BARE_PARAMETER.test(this.text)) return;
    let depth = 0;
    let parameter = '';
    for (const { 0: lexeme, index } of this.text.matchAll(LEXEME)) {
      if (/^\/[/*]/.test(lexeme) || (depth === 0 && lexeme !== '(')) continue;
      if ('([{'.includes(lexeme) && depth++ === 0) continue;
      if (')]}'.includes(lexeme)) depth--;
      if (depth > 1 || (depth === 1 && lexeme !== ',')) {
        parameter += lexeme;
        continue;
      }
      if (parameter) this.parameters.push(parameter);
      parameter = '';
      this.bodyStart = index;
      if (depth === 0) return;
    }
  }
}

export const sourceOf = oncePer((handle: Handler) => new HandlerSource(handle));
