import type { Handler } from '../registry/handler';

// What a function can do with `next`, as far as its source shows. In doubt, it can.

/** `arguments`, or `req.next` in any spelling. */
const FINDS_NEXT = /\barguments\b|\.next\b|\[(['"`])next\1\]|[{,]\s*next\b[^{}]*\}\s*=[^=>]/;
const FORWARDS_ARGUMENTS = /\.\.\.|\[native code\]/;
const NAMES_A_SIGNAL = /(['"`])router?\1/;
const NAMES_ROUTER = /(['"`])router\1/;
const BARE_PARAMETER = /^(?:async\s+)?([\w$]+)\s*=>/;
const LEXEME = /\/\*.*?\*\/|\/\/[^\n]*|(['"`])(?:\\.|(?!\1).)*\1|[\w$]+|\S/gs;

class HandlerSource {
  private readonly text: string;
  /** `length` counts no parameter that has a default or gathers the rest, so they are read here. */
  private readonly parameters: string[] = [];
  private bodyStart = 0;
  private knownToSkip: boolean | undefined = undefined;
  /** It has a third parameter, or none, as a wrapper with `...args` has. */
  readonly takesNext: boolean;
  readonly mayCallNext: boolean;
  readonly mayLeaveRouter: boolean;

  constructor(handle: Handler) {
    const { length } = handle;
    const text = (this.text = Function.prototype.toString.call(handle));
    this.readParameters();
    const hasThird = length >= 3 || this.parameters.length >= 3;
    this.takesNext = hasThird || length === 0;
    this.mayCallNext =
      hasThird ||
      FINDS_NEXT.test(text) ||
      this.parameters.some((each) => /^\.\.\.|[{,]next\b/.test(each)) ||
      (length === 0 && FORWARDS_ARGUMENTS.test(text));
    this.mayLeaveRouter = NAMES_ROUTER.test(text);
  }

  /** Whether it may call `next('route')` or `next('router')`, or gives `next` to a function that might. */
  get maySkip(): boolean {
    return (this.knownToSkip ??= NAMES_A_SIGNAL.test(this.text) || this.mayHandNextOn());
  }

  private mayHandNextOn(): boolean {
    const name = /^(?:\.\.\.)?([\w$]+)/.exec(this.parameters[2] ?? '')?.[1];
    if (name === undefined || /\barguments\b/.test(this.text)) return true;
    const handedOn = new RegExp(`(?<![\\w$.])${name.replaceAll('$', '\\$')}(?![\\w$]|\\s*\\()`);
    return handedOn.test(this.text.slice(this.bodyStart));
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

const sources = new WeakMap<Handler, HandlerSource>();

/** Each function's source is read once. */
export function sourceOf(handle: Handler): HandlerSource {
  let source = sources.get(handle);
  if (source === undefined) sources.set(handle, (source = new HandlerSource(handle)));
  return source;
}
