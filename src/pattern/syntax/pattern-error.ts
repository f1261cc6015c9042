import { printable } from '../printable';

/** How many characters of a long pattern are shown on each side of the caret. */
const CONTEXT = 100;

/** A pattern that cannot be read. The message points at the fault and says how to mend it. */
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
    captureWholeStack(this);
  }
}

/**
 * The ten frames that V8 keeps by default would all be the parser's, so this keeps every frame, down
 * to the line that gave the pattern. The frames that nested groups repeat are listed once.
 */
function captureWholeStack(error: PatternError): void {
  const limit = Error.stackTraceLimit;
  // Some browsers have no such setting, and under `--frozen-intrinsics` it cannot be changed.
  if (!limit || !Error.captureStackTrace || !Reflect.set(Error, 'stackTraceLimit', Infinity))
    return;
  try {
    Error.captureStackTrace(error, PatternError);
  } finally {
    Error.stackTraceLimit = limit;
  }
  // An application's `Error.prepareStackTrace` may give any value.
  if (typeof error.stack !== 'string') return;
  const seen = new Set<string>();
  error.stack = error.stack.replace(/\n {4}at .*/g, (frame) => {
    if (seen.has(frame)) return '';
    seen.add(frame);
    return frame;
  });
}

/** Writes three paragraphs: the problem, the pattern with a caret under `index`, and the mend. */
export function pointAt(pattern: string, index: number, problem: string, mend: string): string {
  const from = Math.max(0, index - CONTEXT);
  const before = (from > 0 ? '…' : '') + printable(pattern.slice(from, index));
  const after =
    printable(pattern.slice(index, index + CONTEXT)) +
    (pattern.length > index + CONTEXT ? '…' : '');
  const caret = `${' '.repeat([...before].length)}^`;
  return `${printable(problem)}\n\n  ${before}${after}\n  ${caret}\n\n${printable(mend)}`;
}
