import type { IncomingMessage } from 'node:http';
import type { NextFunction, Request, Response } from 'express';
import type { Validates } from '../../pattern/typing/valid';
import type { ContractResponse } from '../../router/declare/contract-response';
import { stateOf } from '../../router/dispatch/frame';
import {
  GUARDS,
  NEEDS_PARAMS,
  WRAPS,
  disguisedAs,
  unwrapped,
  type Handler,
  type Marked,
} from '../../router/registry/handler';
import { schemaFault, validationError } from './error';
import { watchErrorHandlers } from './error-handlers';
import { checkPart, type Input, type PartVerdict } from './input';
import { checkResponses } from './output';
import { addPass, passesOf, type Results } from './passed';
import { PolarisScope } from './polaris-scope';
import { requiredParams } from './required-params';
import { PARTS, VALIDATES, toSchemas, type Part, type Schemas } from './schemas';
import { isMiddlewareRoute, type Next, type Routed, type Scope } from './scope';
import { andThen, attempt, type Eventually, type InputOf, type OutputOf } from './standard-schema';
import { StockScope } from './stock-scope';
import { isThenable, passRejection } from '../../router/dispatch/invoke';

// This must be an intersection. If `validate` returned a plain function type, TypeScript would
// infer the call only after typing the inline handlers beside it, too late for their `req.valid`.
/** The middleware that `validate` gives. `Sent` has the body of each status in `responses`. */
export type Validator<Valid, Sent = unknown> = ((
  req: IncomingMessage,
  res: unknown,
  next: (error?: unknown) => void,
) => void) & {
  /** This middleware's results. Throws unless the request has passed it. */
  read(req: IncomingMessage): Valid;
  /** A route's handlers: this middleware, then `handler`, whose `req.valid` and `res` are typed. */
  handle(
    handler: (
      req: Request & { valid: Valid },
      res: unknown extends Sent ? Response : ContractResponse<Sent>,
      next: NextFunction,
    ) => unknown,
  ): ((req: IncomingMessage, res: unknown, next: (error?: unknown) => void) => void)[];
} & Validates<Valid, Sent>;

/** Joi's schemas take `undefined` unless they are `required()`, and their types do not tell which are. */
type MissingBody<P, Schema> = P extends 'body' | 'form'
  ? Schema extends { $_terms: unknown }
    ? undefined
    : never
  : never;

type SentBy<Given> = Given extends { readonly responses: infer Declared }
  ? {
      -readonly [
        Status in keyof Declared as Status extends `${infer Code extends number}` ? Code : Status
      ]: Declared[Status] extends null ? void : InputOf<Declared[Status]>;
    }
  : unknown;

/**
 * Middleware that checks parts of the request against Standard Schemas. It puts their results in
 * `req.valid`, or gives `next` an error with status 400 and `issues`. With `responses`, it also
 * checks the JSON that the handlers after it send.
 */
export function validate<Given extends Schemas>(
  given: Given & Record<Exclude<keyof Given, keyof Schemas>, never>,
): Validator<
  {
    -readonly [P in keyof Given as Extract<P, Part>]: OutputOf<Given[P]> | MissingBody<P, Given[P]>;
  },
  SentBy<Given>
> {
  const schemas = toSchemas(given);
  const parts = PARTS.filter((part) => part in schemas);

  /** Checks the parts that have no verdict yet, one after the other. */
  function checkParts(req: Input, verdicts: PartVerdict[]): Eventually<PartVerdict[]> {
    const part = parts[verdicts.length];
    if (part === undefined) return verdicts;
    return andThen(checkPart(req, part, schemas[part]!), (verdict) =>
      checkParts(req, [...verdicts, verdict]),
    );
  }

  /** Puts the contract in force, or throws the error for bad input. */
  function admit(req: Routed, res: unknown, verdicts: readonly PartVerdict[], next: Next): void {
    const results: Results = {};
    for (const { part, result } of verdicts) {
      if (result.issues) throw validationError(verdicts.filter((each) => each.result.issues));
      results[part] = result.value;
    }
    const scope = scopeOf(req, validateRequest as Handler);
    const routerNext = req.next;
    // Only the route's own `next` leads to the route's error handlers. Further in, `req.next` is the nearest.
    const fail: Next = (error) =>
      (scope.isRoute && req.next === routerNext ? next : (req.next ?? next))(error);
    const { route, method } = req;
    const isInGuard = (): boolean => isMiddlewareRoute(route, method!, validateRequest as Handler);
    addPass(req, { schemas, results, scope, isInGuard, fail });
    if (schemas.responses) {
      watchErrorHandlers(req, scope);
      checkResponses(req, res as never);
    }
  }

  // `check()` reads this function's source. It knows that the route cannot be skipped only as long as
  // `next` is called with nothing or with a caught `error`, and is not handed on.
  function validateRequest(req: Input & Routed, res: unknown, next: Next): void {
    const fail: Next = (error) => next(error);
    let admitted: Eventually<void>;
    try {
      admitted = attempt(
        () => andThen(checkParts(req, []), (verdicts) => admit(req, res, verdicts, fail)),
        (thrown) => {
          throw schemaFault(thrown);
        },
      );
    } catch (error) {
      return next(error);
    }
    if (isThenable(admitted)) admitted.then(() => next(), fail);
    else next();
  }

  function read(req: IncomingMessage): Results {
    const pass = passesOf(req).findLast((each) => each.schemas === schemas);
    if (pass) return pass.results;
    throw new TypeError(
      'This request has not passed that validate(), or the route that has it has declined. Put it ahead of the handler, in the same route or in a use.',
    );
  }

  return Object.assign(validateRequest, {
    read,
    handle: (handler: unknown) => [validateRequest, passingRejections(handler)],
    [VALIDATES]: schemas,
    [NEEDS_PARAMS]: () => requiredParams(schemas.params),
  }) as never;
}

/** The scope of the middleware that is running now. */
function scopeOf(req: Routed, middleware: Handler): Scope {
  const { frame } = stateOf(req);
  if (frame?.running && frame.next === req.next) return new PolarisScope(req, frame, middleware);
  return new StockScope(req, frame?.running?.layer.handle);
}

/** Express 4 ignores a handler's promise. To inspection and to agents, the wrapper looks like the handler. */
function passingRejections(given: unknown): Handler {
  if (typeof given !== 'function' || given.length > 3) {
    throw new TypeError(
      'handle takes one function of (req, res, next). Put other middleware and error handlers beside it in the route.',
    );
  }
  const handler = given as Marked;
  const wrapper = disguisedAs(handler, (req, res, next) => {
    const result = handler(req, res, next);
    return isThenable(result) ? passRejection(result, next as Next) : result;
  });
  if (handler[GUARDS]) wrapper[GUARDS] = handler[GUARDS];
  return Object.assign(wrapper, { [WRAPS]: unwrapped(handler) });
}
