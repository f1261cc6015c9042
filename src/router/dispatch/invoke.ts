import type { Handler } from '../registry/handler';
import type { Next, Request, Response } from './http';

const MAX_SYNC_DEPTH = 300;

// This counts the handlers and the calls of a router's `next` that are on the call stack. All routers
// share the count, since with one each, nested routers could together overflow the stack.
let depth = 0;

/** Calls an error handler if there is an `error`, and else a request handler. */
export function invoke(
  handler: Handler,
  error: unknown,
  req: Request,
  res: Response,
  next: Next,
): void {
  if (depth >= MAX_SYNC_DEPTH) {
    setImmediate(invoke, handler, error, req, res, next);
    return;
  }
  depth++;
  try {
    const result = error ? handler(error, req, res, next) : handler(req, res, next);
    if (result !== undefined && isThenable(result)) passRejection(result, next);
  } catch (thrown) {
    next(thrown);
  } finally {
    depth--;
  }
}

/** Makes a call now, or on a later tick if the stack is deep. Every step between layers passes here or through `invoke`. */
export function onShortStack<A, B>(call: (a: A, b: B) => void, a: A, b: B): void {
  if (depth >= MAX_SYNC_DEPTH) {
    setImmediate(onShortStack<A, B>, call, a, b);
    return;
  }
  depth++;
  try {
    call(a, b);
  } finally {
    depth--;
  }
}

/** As in Express, a function of four arguments takes errors, and one of fewer takes requests. */
export function accepts(arity: number, error: unknown): boolean {
  return error ? arity === 4 : arity < 4;
}

// This is a function of its own because its closure, if inside `invoke`, would cost every call an allocation.
export function passRejection(promise: PromiseLike<unknown>, next: Next): PromiseLike<unknown> {
  return promise.then(undefined, (reason) => next(reason || new Error('Rejected promise')));
}

export function isThenable<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return Boolean(value) && typeof (value as PromiseLike<T>).then === 'function';
}
