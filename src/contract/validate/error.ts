import { printable } from '../../pattern/printable';
import type { PartVerdict } from './input';
import type { Part } from './schemas';
import { keysOfIssue, type StandardIssue } from './standard-schema';

export interface ValidationIssue {
  in: Part;
  /** The keys that lead to the value; empty for the part as a whole. */
  path: (string | number)[];
  message: string;
}

/** What `validate` gives to `next` for bad input. */
export interface ValidationError extends Error {
  status: 400;
  statusCode: 400;
  /** Tells error handlers made for http-errors that the client may see the message. */
  expose: true;
  /** The first 100, or fewer if they are long. */
  issues: ValidationIssue[];
}

// A small body can have an issue for every other byte, and each may quote a long key or value. Without
// these limits, the answer and the line in the log would be many times the size of the request.
const MAX_ISSUES = 100;
const MAX_TOTAL_LENGTH = 20_000;
const MAX_MESSAGE = 300;
const MAX_KEY = 100;
const MAX_KEYS = 32;

const NO_BODY: { readonly [P in Part]?: string } = {
  body: 'req.body is undefined: no body was sent, or no parser such as express.json() has read it',
  form: 'req.body is undefined: no form was sent, or no parser such as express.urlencoded() or multer has read it',
};

/** `refusals` are the verdicts that have issues. */
export function validationError(refusals: readonly PartVerdict[]): ValidationError {
  const issues = firstIssues(refusals);
  const count = refusals.reduce((sum, { result }) => sum + result.issues!.length, 0);
  const [first] = issues;
  const quoted = first
    ? `${fieldName([first.in, ...first.path])}: ${first.message}`
    : refusals[0]!.part;
  let message = `Invalid ${printable(quoted)}`;
  if (count > 1) message += ` (and ${count - 1} more)`;
  const hint = refusals.map(hintFor).find(Boolean);
  if (hint && !message.includes(hint)) message += hint;
  const fields = { status: 400, statusCode: 400, expose: true, issues } as const;
  return Object.assign(new Error(message), fields);
}

function firstIssues(refusals: readonly PartVerdict[]): ValidationIssue[] {
  const issues: ValidationIssue[] = [];
  let length = 0;
  for (const refusal of refusals) {
    for (const issue of refusal.result.issues!) {
      if (issues.length === MAX_ISSUES || length > MAX_TOTAL_LENGTH) return issues;
      const message = String(issue.message);
      length += message.length;
      for (const key of keysOfIssue(issue)) length += typeof key === 'string' ? key.length + 1 : 1;
      issues.push({
        in: refusal.part,
        path: pathOfIssue(issue),
        message: shortened(message, MAX_MESSAGE) + hintFor(refusal),
      });
    }
  }
  return issues;
}

function hintFor({ part, input }: PartVerdict): string {
  return input === undefined && NO_BODY[part] ? ` (${NO_BODY[part]})` : '';
}

export function pathOfIssue(issue: StandardIssue): ValidationIssue['path'] {
  return keysOfIssue(issue).slice(0, MAX_KEYS).map(plainKey);
}

export function fieldName(path: ValidationIssue['path']): string {
  return shortened(path.join('.'), MAX_MESSAGE);
}

/** The middle is left out, since some libraries begin a message with the key and end it with the cause. */
function shortened(text: string, max: number): string {
  return text.length > max ? `${text.slice(0, max / 2)}…${text.slice(1 - max / 2)}` : text;
}

/** The key of a Map can be anything, and an issue must survive JSON. */
function plainKey(key: unknown): string | number {
  if (typeof key === 'number') return key;
  return typeof key === 'object' && key !== null ? '[object]' : shortened(String(key), MAX_KEY);
}

/**
 * Turns what a schema threw into an error for `next`, which would take a falsy value for success,
 * and `'route'` or `'router'` for a signal.
 */
export function schemaFault(thrown: unknown): unknown {
  if (thrown && thrown !== 'route' && thrown !== 'router') return thrown;
  return new Error(`A schema threw ${String(thrown) || 'an empty string'}`, { cause: thrown });
}
