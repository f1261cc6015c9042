import type { IncomingMessage } from 'node:http';
import type { Validates } from '../../pattern/typing/valid';
import { NEEDS_PARAMS } from '../../router/registry/handler';
import { schemaFault, validationError, type Refusal } from './error';
import { mergeResults, type Results } from './merge';
import { requiredParams } from './required-params';
import { PARTS, VALIDATES, toSchemas, type Schemas } from './schemas';
import { isPending, type OutputOf, type StandardResult } from './standard-schema';

type Request = IncomingMessage & Results & { valid?: unknown };
type Next = (error?: unknown) => void;

// An intersection, since TypeScript puts off a generic call that gives a plain function type until
// it has typed the inline handlers beside it.
/** The middleware that `validate` gives. */
export type Validator<Valid> = ((req: IncomingMessage, res: unknown, next: Next) => void) & {
  /** This middleware's results. Throws unless the request has passed it. */
  read(req: IncomingMessage): Valid;
} & Validates<Valid>;

/**
 * Middleware that checks parts of the request against Standard Schemas. It puts their results in
 * `req.valid`, or gives `next` an error with status 400 and `issues`.
 */
export function validate<Given extends Schemas>(
  given: Given & Record<Exclude<keyof Given, keyof Schemas>, never>,
): Validator<{ -readonly [P in keyof Given as Exclude<P, 'responses'>]: OutputOf<Given[P]> }> {
  const schemas = toSchemas(given);
  const parts = PARTS.filter((part) => part in schemas);
  const passed = new WeakMap<IncomingMessage, Results>();

  /** Checks the parts that have no result yet, and gives the error for `next`, if any. */
  function check(req: Request, results: StandardResult[]): unknown {
    const part = parts[results.length];
    if (part === undefined) return conclude(req, results);
    const result = schemas[part]!['~standard'].validate(req[part]);
    if (!isPending(result)) return check(req, [...results, result]);
    return Promise.resolve(result).then((settled) => check(req, [...results, settled]));
  }

  function conclude(req: Request, results: readonly StandardResult[]): Error | undefined {
    const valid: Results = {};
    const refusals: Refusal[] = [];
    for (const [i, part] of parts.entries()) {
      const result = results[i]!;
      if (result.issues) refusals.push({ part, input: req[part], issues: result.issues });
      else valid[part] = result.value;
    }
    if (refusals.length > 0) return validationError(refusals);
    passed.set(req, valid);
    req.valid = mergeResults(req.valid, valid);
    return undefined;
  }

  // It only ever calls `next`. If it handed that on, `check()` would have to assume that it can skip its route.
  function validateRequest(req: Request, _res: unknown, next: Next): void {
    let outcome: unknown;
    try {
      outcome = check(req, []);
    } catch (thrown) {
      return next(schemaFault(thrown));
    }
    if (!isPending(outcome)) return next(outcome);
    outcome.then(
      (error) => next(error),
      (thrown) => next(schemaFault(thrown)),
    );
  }

  function read(req: IncomingMessage): Results {
    const valid = passed.get(req);
    if (valid) return valid;
    throw new TypeError(
      'This request has not passed that validate(). Put it ahead of the handler.',
    );
  }

  return Object.assign(validateRequest, {
    read,
    [VALIDATES]: schemas,
    [NEEDS_PARAMS]: () => requiredParams(schemas.params),
  }) as never;
}
