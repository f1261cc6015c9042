import { checkDepth } from './limits';
import { PatternError } from './pattern-error';

export interface Quantifier {
  readonly min: number;
  readonly max: number;
  readonly greedy: boolean;
}

const QUANTIFIER = /(?:([?+*])|\{(\d+)(,(\d*))?\})(\?)?/y;
const QUOTED_NAME = /"((?:\\.|[^"\\])*)"/sy;
const CLASS = /\[(?:\\.|[^\\\]])*\]/sy;

/** A position in a pattern of the default syntax, with methods that read what stands there. */
export class Scanner {
  index = 0;

  constructor(readonly pattern: string) {}

  /** The next code unit, or '' at the end. */
  peek(): string {
    return this.pattern.charAt(this.index);
  }

  /** Whether `lexeme`, which must have the `y` flag, matches at the position. */
  sees(lexeme: RegExp): boolean {
    lexeme.lastIndex = this.index;
    return lexeme.test(this.pattern);
  }

  take(lexeme: RegExp): RegExpExecArray | null {
    lexeme.lastIndex = this.index;
    const found = lexeme.exec(this.pattern);
    if (found) this.index = lexeme.lastIndex;
    return found;
  }

  skip(expected: string): boolean {
    const found = this.pattern.startsWith(expected, this.index);
    if (found) this.index += expected.length;
    return found;
  }

  character(): string {
    const character = String.fromCodePoint(this.pattern.codePointAt(this.index)!);
    this.index += character.length;
    return character;
  }

  name(): string {
    const start = this.index;
    const name =
      this.peek() === '"'
        ? this.take(QUOTED_NAME)?.[1]!.replace(/\\(.)/gs, '$1')
        : this.take(/\p{ID_Continue}+/uy)?.[0];
    if (name === undefined) this.unclosed(start, '"');
    if (name === '') this.fail(start, 'Empty parameter name', 'Put a name between the quotes.');
    return checkName(name, this.pattern, start);
  }

  quantifier(): Quantifier | undefined {
    const found = this.take(QUANTIFIER);
    if (!found) return undefined;
    const [, sign, from, comma, to, lazy] = found;
    const greedy = !lazy;
    if (sign) return { min: sign === '+' ? 1 : 0, max: sign === '?' ? 1 : Infinity, greedy };
    const min = Number(from);
    const max = comma ? Number(to || Infinity) : min;
    if (max < min) this.fail(found.index, 'Counts out of order', `Write "{${to},${from}}".`);
    return { min, max, greedy };
  }

  characterClass(): string {
    return this.take(CLASS)?.[0] ?? this.unclosed(this.index, ']');
  }

  /** Reads from a "(" to its ")" by the rules of a regex, and gives what is between them. */
  parenthesised(outerDepth: number): string {
    const start = this.index;
    let depth = 0;
    do {
      const next = this.peek();
      if (next === '') this.unclosed(start, ')');
      if (next === '(') checkDepth(this.pattern, this.index, outerDepth + ++depth);
      if (next === ')') depth--;
      if (next === '[') this.characterClass();
      else this.index += next === '\\' ? 2 : 1;
    } while (depth > 0);
    return this.pattern.slice(start + 1, this.index - 1);
  }

  unclosed(index: number, closer: string): never {
    const opener = this.pattern[index]!;
    const mend = `Close it with ${closer} or write \\${opener} for the character itself.`;
    this.fail(index, `Unclosed ${opener}`, mend);
  }

  fail(index: number, problem: string, mend: string): never {
    throw new PatternError(this.pattern, index, problem, mend);
  }
}

/** Refuses the name `__proto__`, under which `req.params` could not hold a value. */
export function checkName(name: string, pattern: string, index: number): string {
  if (name !== '__proto__') return name;
  throw new PatternError(pattern, index, 'A parameter cannot be named __proto__', 'Rename it.');
}
