import type { Matcher } from '../pattern/match/matcher';
import { printable } from '../pattern/printable';
import { isOptional, isZeroWidth } from '../pattern/tree/query';
import type { LooseValues } from '../pattern/typing/params';
import { keysOf, type ParameterToken, type Token } from './tokens';
import { itemOf, toTree } from './tokens-to-tree';
import { ValueError, givenValue, refuse, type ValueWriter } from './values';

/** A path being built. */
export class Draft {
  path = '';
  /** Where each value stands in the path. */
  readonly spans: { name: string | number; start: number; end: number }[] = [];
  /** Whether the values suited several alternatives equally. */
  metTie = false;

  constructor(
    private readonly values: LooseValues,
    private readonly writer: ValueWriter,
    private readonly escapesText: boolean,
    private readonly tiesGoTo: 'first' | 'last',
  ) {}

  add(tokens: readonly Token[]): void {
    for (const token of tokens) {
      if (typeof token === 'string') {
        this.path += this.escapesText
          ? token.replace(/[^!-~\p{Surrogate}]+/gu, encodeURIComponent)
          : token;
      } else if (token.type === 'parameter') {
        this.addParameter(token);
      } else if (token.type === 'group') {
        const count = Math.max(token.min, Number(this.countGiven(token.tokens) > 0));
        for (let i = 0; i < Math.min(count, token.max); i++) this.add(token.tokens);
      } else if (token.type === 'choice') {
        this.add(this.bestOption(token.options));
      } else if (!isZeroWidth(toTree([token], this.writer.readOptions))) {
        throw new ValueError(
          printable(
            `Cannot build ${token.pattern}: make it a parameter, as in :name(${token.pattern})`,
          ),
        );
      }
    }
  }

  /** Refuses values that fit their parameters but change where the path leads, such as `..`. */
  checkSegments(mayNameHost: boolean): void {
    const { path, spans } = this;
    const blame = (start: number, end: number, problem: string): void => {
      const span = spans.find((each) => each.start <= end && each.end >= start);
      if (span) refuse(span.name, problem);
    };
    // A leading `//` names a host. An optional part that is left out can cause it too.
    if (path.startsWith('//') && !mayNameHost)
      blame(0, path.length, 'would make the path begin with "//"');
    const beforeQuery = path.split(/[?#]/, 1)[0]!;
    for (const { 0: dots, index } of beforeQuery.matchAll(/(?<=^|\/)(?:\.|%2e){1,2}(?=\/|$)/gi)) {
      blame(index, index + dots.length, `would make a "${dots}" segment`);
    }
  }

  /** Whether matching the path gives each value back to its own parameter. */
  readsBack(matcher: Matcher, path = this.path): boolean {
    const found = matcher.exec(path);
    return this.spans.every(({ name, start, end }) =>
      matcher.captures.some(
        (capture, i) => capture.name === name && found?.[i + 1] === this.path.slice(start, end),
      ),
    );
  }

  /** Adds or drops a trailing slash, if matching would otherwise give a different last value. */
  settleTrailingSlash(matcher: Matcher): void {
    const { path } = this;
    const spellings = [path, path.slice(0, -1), `${path}/`];
    this.path = spellings.find((spelling) => this.readsBack(matcher, spelling)) ?? path;
  }

  private addParameter(token: ParameterToken): void {
    const value = this.given(token.name);
    const inner = token.tokens ?? [];
    const hasInnerValues = this.countGiven(inner) > 0;
    if (value === undefined || (hasInnerValues && this.writer.hasLostEscapes(token, value))) {
      const isBuiltFromInner = token.optional ? hasInnerValues : inner.length > 0;
      if (isBuiltFromInner) this.add([token.prefix, ...inner]);
      else if (!token.optional && !isOptional(itemOf(token, this.writer.readOptions)))
        throw new ValueError(printable(`Parameter "${token.name}" is missing`));
      else if (!token.optional) this.path += token.prefix;
      return;
    }
    this.path += token.prefix;
    const start = this.path.length;
    this.path += this.writer.write(token, value);
    this.spans.push({ name: token.name, start, end: this.path.length });
  }

  /** Chooses the alternative that uses the most values, and among those lacks the fewest. */
  private bestOption(options: readonly Token[][]): readonly Token[] {
    const lacking = (tokens: readonly Token[]): number =>
      keysOf(tokens).filter(({ name, optional }) => !optional && this.given(name) === undefined)
        .length;
    return options.reduce((best, option) => {
      const lead =
        this.countGiven(best) - this.countGiven(option) || lacking(option) - lacking(best);
      this.metTie ||= lead === 0;
      return lead < 0 || (lead === 0 && this.tiesGoTo === 'last') ? option : best;
    });
  }

  private countGiven(tokens: readonly Token[]): number {
    return keysOf(tokens).filter(({ name }) => this.given(name) !== undefined).length;
  }

  private given(name: string | number): unknown {
    return givenValue(this.values, name);
  }
}
