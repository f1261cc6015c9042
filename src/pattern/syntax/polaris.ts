import { ANY, END, choice, optional, optionsOf, repeat, sequence, text } from '../tree/nodes';
import type { Capture, Node } from '../tree/nodes';
import { capturesOf } from '../tree/query';
import { readPatternRegex, unicodeSource } from './classes';
import { IPV6_ADDRESS, PORT, endsInHost, leadsToHost, sampleText } from './host';
import { checkDepth } from './limits';
import { behindOptionalSlash, isLastResort } from './optional-slash';
import type { ReadOptions } from './options';
import {
  constraint,
  laterParameter,
  plainParameter,
  repeatedPart,
  soleParameter,
  wildcard,
  withModifiers,
} from './parameter';
import type { GroupNamer } from './regex';
import { Scanner, checkName } from './scanner';

/** The brackets around a sequence, which decide what `.` and `*` mean in it. */
interface Scope {
  readonly closer: '' | ')' | '}';
  readonly depth: number;
  /** In parentheses a dot with a quantifier is any character. */
  readonly inParentheses: boolean;
  /** In parentheses that hold regex, `*` repeats the character before it. */
  readonly holdsRegex: boolean;
}

/** A sequence being read. */
interface Run {
  readonly scope: Scope;
  readonly items: Node[];
  /** The last item if it is an unescaped character, such as the `/` that `:id?` makes optional. */
  lead: string;
  afterParameter: boolean;
}

const PARAMETER = /:[\p{ID_Continue}"]/uy;
const NAMED_WILDCARD = /\*[\p{ID_Start}_"]/uy;
const COUNT = /\{\d+(?:,\d*)?\}/y;
const SPECIAL_GROUP = /\(\?(?:(:)|(<?)([=!])|<([^>]*)>)/y;
const REGEX_ESCAPE = /\\(?:[dDwWsSbBfnrtv]|x[\da-fA-F]{2}|u[\da-fA-F]{4})/y;
const UNICODE_ESCAPE = /\\[pPu]\{[\w=]+\}/y;
/**
 * Finds `{id}`, as other routers write a parameter. `{dark-}` and `{dark}?logo` are optional text.
 */
const TEMPLATE_NAME = /\{([A-Za-z_][\w-]*)(?:(?<!-)\}(?:([?+])(?=\/|$)|(?![\w?+]))|:[\\[.(])/y;

/** Reads a pattern of the default syntax. The result has no anchors or optional trailing slash. */
export function readPolaris(pattern: string, options: ReadOptions): Node {
  const top: Scope = { closer: '', depth: 0, inParentheses: false, holdsRegex: false };
  const parser = new Parser(pattern, options, true);
  const body = parser.alternatives(top);
  if (parser.optionalSlashes.every((part) => isLastResort(part, body, options))) return body;
  const withEverySlash = new Parser(pattern, options, false).alternatives(top);
  return choice([...optionsOf(withEverySlash), ...optionsOf(body)]);
}

class Parser extends Scanner {
  /** The optional parameters that start a segment but do not fill it, as in `/:year?.csv`. */
  readonly optionalSlashes: Node[] = [];
  /** The sequences that enclose the position, the outermost first. */
  private readonly openRuns: Run[] = [];
  private nextNumber = 0;
  /**
   * The text since the last parameter in this segment, or undefined if the segment has none yet.
   */
  private divider: string | undefined = undefined;

  constructor(
    pattern: string,
    private readonly options: ReadOptions,
    private readonly allowsOptionalSlashes: boolean,
  ) {
    super(pattern);
  }

  alternatives(scope: Scope): Node {
    const { divider } = this;
    const options: Node[] = [];
    do {
      this.divider = divider;
      options.push(this.sequence(scope));
    } while (this.skip('|'));
    return choice(options);
  }

  private sequence(scope: Scope): Node {
    const run: Run = { scope, items: [], lead: '', afterParameter: false };
    if (scope.depth === 0) this.skip('^');
    this.openRuns.push(run);
    while (!['', '|', scope.closer].includes(this.peek())) {
      const start = this.index;
      const item = this.item(run);
      run.items.push(item);
      run.lead = item.type === 'text' && this.index === start + 1 ? item.value : '';
      run.afterParameter = /[:*(]/.test(this.pattern[start]!) && item.type !== 'text';
      run.afterParameter ||= item.type === 'capture';
    }
    this.openRuns.pop();
    return sequence(run.items);
  }

  /** What has been read so far, from the start of the pattern or of the current segment. */
  private before(from: 'pattern' | 'segment'): Node {
    const items = ([] as Node[]).concat(...this.openRuns.map((run) => run.items));
    const start =
      from === 'pattern' ? 0 : items.findLastIndex((item) => this.isDelimiter(item)) + 1;
    return { type: 'sequence', items: items.slice(start) };
  }

  private isDelimiter(node: Node | undefined): boolean {
    return node?.type === 'text' && node.value === this.options.delimiter;
  }

  private item(run: Run): Node {
    const { scope } = run;
    const next = this.peek();
    const hostText = next === ':' || next === '[' ? this.hostText() : undefined;
    if (hostText) return this.literal(hostText, scope);
    if (this.sees(PARAMETER)) return this.parameter(run);
    if (next === '*') return this.wildcard(run);
    if (next === '(') return this.group(run);
    if (next === '[') return this.quantified(this.regex(this.index, this.characterClass()), true);
    if (next === '\\') return this.escape(scope);
    if (next === '?' || next === '+' || this.sees(COUNT)) this.stray('Nothing to repeat before');
    if (next === '{') return this.optionalPart(run);
    if (next === ')' || next === '}') this.stray('Nothing to close with');
    if (scope.depth === 0 && this.take(/\$(?=\||$)/y)) return END;
    if (scope.inParentheses && this.take(/\.(?=[*+?]|\{\d)|(?<=\()\.(?=\))/y)) {
      return this.quantified(ANY, true);
    }
    if (!run.afterParameter && this.take(/\.(?=\*)/y)) return this.wildcard(run);
    return this.literal(this.character(), scope);
  }

  private hostText(): string | undefined {
    const [lexeme, fits] = this.peek() === ':' ? [PORT, endsInHost] : [IPV6_ADDRESS, leadsToHost];
    if (!this.sees(lexeme) || !fits(sampleText(this.before('pattern')))) return undefined;
    return this.take(lexeme)![0];
  }

  private literal(value: string, scope: Scope): Node {
    const isDelimiter = value === this.options.delimiter;
    if (isDelimiter) this.divider = undefined;
    else if (this.divider !== undefined) this.divider += value;
    return this.quantified(text(value), scope.holdsRegex && !isDelimiter);
  }

  private escape(scope: Scope): Node {
    const start = this.index;
    const unicode = this.take(UNICODE_ESCAPE)?.[0];
    if (unicode && !unicodeSource(unicode)) {
      this.fail(start, `Unknown escape ${unicode}`, 'Name a Unicode property, as in \\p{L}.');
    }
    const source = unicode ?? this.take(REGEX_ESCAPE)?.[0];
    if (source) {
      const node = this.regex(start, source);
      if (node.type === 'text') return this.literal(node.value, scope);
      return node.type === 'class' ? this.quantified(node, true) : node;
    }
    this.index++;
    if (this.peek() === '') this.fail(start, 'Nothing to escape', 'Write \\\\ for a backslash.');
    if (this.sees(/[A-Za-z\d]/y)) {
      const mend = 'Remove the backslash, or move this into a :name(regex) constraint.';
      this.fail(start, `Unknown escape \\${this.peek()}`, mend);
    }
    return this.literal(this.character(), scope);
  }

  private quantified(node: Node, starRepeats: boolean): Node {
    const count = this.peek() === '*' && !starRepeats ? undefined : this.quantifier();
    return count ? repeat(node, count.min, count.max, count.greedy) : node;
  }

  private parameter(run: Run): Node {
    this.skip(':');
    const name = this.name();
    let capture: Capture;
    // In `:id(/edit)?` and `:id(\d+)` the parentheses are a constraint, but a lookaround such as
    // `(?=x)` is not.
    if (this.sees(/\((?!\?<?[=!])/y)) {
      const offset = this.index + 1;
      const source = this.parenthesised(run.scope.depth);
      if (source === '') this.fail(offset, 'Empty constraint', 'Write a regex, or remove the ().');
      capture = {
        type: 'capture',
        name,
        body: constraint(source, { pattern: this.pattern, offset }, this.options),
      };
    } else {
      capture = { type: 'capture', name, body: this.unconstrained(run), role: 'parameter' };
    }
    const part = this.modified(capture, run, this.options.delimiter);
    return part.type === 'repeat' ? this.withOptionalSlash(part, run) : part;
  }

  private unconstrained(run: Run): Node {
    const { divider = '', options } = this;
    const afterDot = run.lead === '.';
    const repeatsAtDots = afterDot && this.sees(/[*+]/y);
    if (!divider || repeatsAtDots) return plainParameter(afterDot, divider, options);
    return laterParameter(sequence([this.before('segment')]), afterDot, divider, options);
  }

  /** Lets the slash before `:year?` be left out too, although its segment goes on with `.csv`. */
  private withOptionalSlash(part: Node, { lead, items }: Run): Node {
    const { delimiter, prefixes } = this.options;
    const followsSlash = lead === delimiter && prefixes.includes(lead) && !this.atSegmentEnd();
    if (!this.allowsOptionalSlashes || !followsSlash || this.isDelimiter(items.at(-2))) return part;
    const isFirst = items.length === 1 && this.openRuns.length === 1;
    // A path always begins with a slash, so the first is optional only if its whole segment is.
    const mayLackSegment = this.sees(/[{(]|\.?:/y) && this.pattern.includes(delimiter, this.index);
    if (isFirst && !mayLackSegment) return part;
    items.pop();
    this.optionalSlashes.push(behindOptionalSlash(part, isFirst, delimiter));
    return this.optionalSlashes.at(-1)!;
  }

  private wildcard(run: Run): Node {
    const { delimiter } = this.options;
    const opensBraces = run.items.length === 0 && this.pattern[this.index - 1] === '{';
    const isNamed = this.sees(NAMED_WILDCARD) && (opensBraces || this.atSegmentStart());
    const isWholeGroup = this.sees(/(?<=\()\*\)/y);
    this.skip('*');
    this.divider = '';
    if (isNamed) {
      const body = wildcard(1, this.options);
      const name = this.name();
      const capture: Capture = {
        type: 'capture',
        name,
        body,
        role: 'wildcard',
        splitAt: delimiter,
      };
      return this.skip('?') ? this.optionalWithLead(capture, run) : capture;
    }
    this.skip('?');
    const body = wildcard(0, this.options);
    return isWholeGroup
      ? body
      : { type: 'capture', name: this.nextNumber++, body, role: 'wildcard' };
  }

  private group(run: Run): Node {
    const start = this.index;
    const inside = this.parenthesised(run.scope.depth);
    const holdsParameter = /(?<![\\(]|\(\?):[\p{ID_Continue}"]|\(:[\p{ID_Start}_"]/u.test(
      `(${inside.replace(/\[(?:\\.|[^\\\]])*\]/gs, '')}`,
    );
    if (inside.startsWith('?')) {
      const node = holdsParameter
        ? this.specialGroup(start, run.scope)
        : this.regex(start, `(${inside})`);
      if (node.type === 'look') return node;
      this.divider = '';
      return this.take(/\?(?!\?)/y)
        ? this.optionalWithLead(node, run)
        : this.quantified(node, true);
    }
    this.index = start + 1;
    const name = this.nextNumber++;
    const holdsRegex = !holdsParameter && !inside.startsWith(this.options.delimiter);
    const body = this.enclosed(start, run.scope, { closer: ')', inParentheses: true, holdsRegex });
    const capture: Capture = { type: 'capture', name, body };
    return this.sees(COUNT) ? this.quantified(capture, true) : this.modified(capture, run, '');
  }

  /** Reads a group that begins with `(?` and holds parameters. Its contents are pattern syntax and not regex. */
  private specialGroup(start: number, outer: Scope): Node {
    this.index = start;
    const [, plain, behind, sign, name] =
      this.take(SPECIAL_GROUP) ??
      this.fail(start, 'Unknown group', 'Write (?: (?= (?! or (?<name>.');
    const body = this.enclosed(start, outer, {
      closer: ')',
      inParentheses: true,
      holdsRegex: false,
    });
    if (plain) return body;
    if (sign) return { type: 'look', body, behind: behind === '<', negate: sign === '!' };
    return { type: 'capture', name: checkName(name!, this.pattern, start), body };
  }

  private optionalPart(run: Run): Node {
    const start = this.index;
    if (this.atSegmentStart()) this.refuseTemplateName();
    this.skip('{');
    const body = this.enclosed(start, run.scope, { ...run.scope, closer: '}' });
    // After braces that have no parameter to repeat, a star is a wildcard.
    const canRepeat = soleParameter(body) !== undefined && !this.sees(NAMED_WILDCARD);
    const sign = this.take(canRepeat ? /\*\??|[?+]/y : /[?+]/y)?.[0] ?? '?';
    if (sign === '+' && !canRepeat && capturesOf(body).length > 0) {
      const mend = 'Leave one :name and text between the braces, or remove the +.';
      this.fail(this.index - 1, 'Only one parameter can be repeated', mend);
    }
    const once = sequence([text(this.takeLead(run, false)), body]);
    const part = sign === '?' ? once : repeatedPart(once, this.options);
    return sign === '+' ? part : optional(part);
  }

  private refuseTemplateName(): void {
    const found = this.take(TEMPLATE_NAME);
    if (!found) return;
    const [, name = '', sign = ''] = found;
    const parameter = `:${name.includes('-') ? `"${name}"` : name}${sign}`;
    const orText = sign && ` and for the text, (?:${name})${sign}`;
    const mend = `For a parameter, write ${parameter}${orText}`;
    this.fail(found.index, `{${name}} is optional text, not a parameter`, mend);
  }

  private enclosed(start: number, outer: Scope, inner: Omit<Scope, 'depth'>): Node {
    const depth = outer.depth + 1;
    checkDepth(this.pattern, start, depth);
    const body = this.alternatives({ ...inner, depth });
    if (!this.skip(inner.closer)) this.unclosed(start, inner.closer);
    return body;
  }

  /**
   * Applies a `?`, `+` or `*`. Repeats are separated by the leading `/` or `.`, or by `separator`.
   */
  private modified(capture: Capture, run: Run, separator: string): Node {
    this.divider = '';
    const sign = this.take(/\*\??|[?+]/y)?.[0];
    if (!sign) return capture;
    const prefix = this.takeLead(run, true);
    const modifiers = { optional: sign !== '+', repeat: sign !== '?', prefix };
    return withModifiers(capture, { ...modifiers, separator: prefix || separator });
  }

  private optionalWithLead(node: Node, run: Run): Node {
    return optional(sequence([text(this.takeLead(run, node.type === 'capture')), node]));
  }

  /** Removes and returns the `/` or `.` before the part just read, if it belongs to that part. */
  private takeLead({ lead, items }: Run, isParameter: boolean): string {
    const { delimiter, prefixes } = this.options;
    if (!lead || !prefixes.includes(lead)) return '';
    if (!(lead === delimiter ? this.atSegmentEnd() : isParameter)) return '';
    items.pop();
    return lead;
  }

  private atSegmentStart(): boolean {
    let before = this.index - 1;
    while (this.pattern[before] === '{') before--;
    return before < 0 || this.pattern[before] === this.options.delimiter;
  }

  private atSegmentEnd(): boolean {
    if (this.sees(/$|[|)}]|\$(?:\||$)/y)) return true;
    const rest = this.pattern.slice(this.index).replace(/^(?:\{|\((?:\?:)?)/, '');
    return rest.startsWith(this.options.delimiter);
  }

  private regex(offset: number, source: string): Node {
    const namer: GroupNamer = ({ name, start }) => ({
      name: name === null ? this.nextNumber++ : checkName(name, this.pattern, offset + start),
    });
    return readPatternRegex(source, { pattern: this.pattern, offset }, namer, this.options);
  }

  private stray(problem: string): never {
    const character = this.peek();
    const mend = `Remove it, or write \\${character} for the character itself.`;
    this.fail(this.index, `${problem} ${character}`, mend);
  }
}
