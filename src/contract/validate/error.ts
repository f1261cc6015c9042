import { printable } from '../../pattern/printable';
import type { Part } from './schemas';
import type { StandardIssue } from './standard-schema';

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
  /** The first 100. */
  issues: ValidationIssue[];
}

/** A part that its schema has refused. */
export interface Refusal {
  readonly part: Part;
  readonly input: unknown;
  readonly issues: readonly StandardIssue[];
}

/** A small body can have an issue for every other byte, and the answer would be many times its size. */
const MAX_ISSUES = 100;
/** An issue may quote the input, and the error's message ends up in logs. */
const MAX_QUOTED = 300;
const NO_BODY =
  'req.body is undefined: no body was sent, or no parser such as express.json() has read it';

export function validationError(refusals: readonly Refusal[]): ValidationError {
  const issues = refusals.flatMap(issuesOf).slice(0, MAX_ISSUES);
  const count = refusals.reduce((sum, refusal) => sum + refusal.issues.length, 0);
  const [first] = issues;
  const quoted = first
    ? `${[first.in, ...first.path].join('.')}: ${first.message}`
    : refusals[0]!.part;
  let message = `Invalid ${printable(quoted.slice(0, MAX_QUOTED))}`;
  if (count > 1) message += ` (and ${count - 1} more)`;
  if (refusals.some(lacksBody) && !message.includes(NO_BODY)) message += ` (${NO_BODY})`;
  const fields = { status: 400, statusCode: 400, expose: true, issues } as const;
  return Object.assign(new Error(message), fields);
}

function issuesOf(refusal: Refusal): ValidationIssue[] {
  return Array.from(refusal.issues.slice(0, MAX_ISSUES), ({ path, message }) => ({
    in: refusal.part,
    path: Array.from(path ?? [], (step) => plainKey(typeof step === 'object' ? step.key : step)),
    message: lacksBody(refusal) ? `${message} (${NO_BODY})` : message,
  }));
}

function lacksBody({ part, input }: Refusal): boolean {
  return part === 'body' && input === undefined;
}

/** The key of a Map can be anything, and an issue must survive JSON. */
function plainKey(key: unknown): string | number {
  if (typeof key === 'number') return key;
  return typeof key === 'object' && key !== null ? '[object]' : String(key);
}

/** `next` would take nothing for success, and a string perhaps for a signal to try another route. */
export function schemaFault(thrown: unknown): unknown {
  if (thrown && thrown !== 'route' && thrown !== 'router') return thrown;
  return new Error(`A schema threw ${String(thrown) || 'an empty string'}`, { cause: thrown });
}
