import { printable } from '../printable';

const CONTEXT = 100;

/** A pattern that cannot be read. The message shows the place and the mend. */
export class PatternError extends TypeError {
  override readonly name = 'PatternError';
  /** The pattern's text, or the source of a RegExp. */
  readonly pattern: string;
  /** Where in `pattern` the caret points. */
  readonly index: number;

  constructor(pattern: string, index: number, problem: string, mend: string) {
    super(pointAt(pattern, index, problem, mend));
    this.pattern = pattern;
    this.index = index;
  }
}

/** The problem, the pattern with a caret under `index`, and the mend. */
export function pointAt(pattern: string, index: number, problem: string, mend: string): string {
  const from = Math.max(0, index - CONTEXT);
  const before = (from > 0 ? '…' : '') + printable(pattern.slice(from, index));
  const after =
    printable(pattern.slice(index, index + CONTEXT)) +
    (pattern.length > index + CONTEXT ? '…' : '');
  const caret = `${' '.repeat([...before].length)}^`;
  return `${printable(problem)}\n\n  ${before}${after}\n  ${caret}\n\n${printable(mend)}`;
}
