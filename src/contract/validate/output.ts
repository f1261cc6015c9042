import type { ServerResponse } from 'node:http';
import { printable } from '../../pattern/printable';
import { httpError } from '../../router/dispatch/http';
import { validateDecoding } from './decode';
import { fieldName, pathOfIssue } from './error';
import { isInErrorHandler } from './error-handlers';
import { passesOf, type Pass } from './passed';
import type { Routed } from './scope';
import {
  andThen,
  attempt,
  type Eventually,
  type StandardResult,
  type StandardSchema,
} from './standard-schema';
import { isThenable } from '../../router/dispatch/invoke';

// Checks what leaves through `res.json`, `res.jsonp` and `res.send` against the contracts in force.

type Send = (...args: unknown[]) => unknown;
type Response = ServerResponse & Record<'json' | 'jsonp' | 'send', Send> & { [CHECKED]?: true };
type Request = Routed & { baseUrl?: string; path?: string };

/** What may be sent, or why nothing may. */
type Outcome = { readonly value: unknown } | { readonly error: Error };

const CHECKED = Symbol('polaris-router.checked');
const JSON_TYPE = /^application\/(?:[^;]*\+)?json\b/i;

/** Wraps the response's methods, once however many contracts the request passes. */
export function checkResponses(req: Request, res: Response): void {
  if (res[CHECKED]) return;
  res[CHECKED] = true;
  const { json, jsonp, send } = res;
  /** Express's methods call each other, and the value is checked only on its way in. */
  let isSending = false;
  /**
   * The value that last passed. Middleware that wrapped `res.json` before we did may send that
   * value, or its text, later on, and it must not be checked twice.
   */
  let approved: { readonly value: unknown } | undefined;
  let isHeld = false;

  function contracts(): Pass[] {
    if (isSending || isInErrorHandler(req)) return [];
    return passesOf(req).filter(({ schemas, scope }) => schemas.responses && scope.isCurrent());
  }

  function sendChecked(method: Send, value: unknown, isText = false): unknown {
    if (isHeld) return res;
    const inForce =
      approved && isJsonObject(value) && approved.value === value && !res.headersSent
        ? []
        : contracts();
    if (inForce.length === 0) return method.call(res, value);
    const outcome = judge(req, res.statusCode, inForce, value, isText);
    if (!isThenable(outcome) && 'value' in outcome) return sendApproved(method, outcome);
    // The check is async or has failed, but the handler goes on as if it had answered. The response
    // is held, so that nothing else that the handler sends gets out first.
    const { fail } = inForce.at(-1)!;
    const release = hold(res);
    isHeld = true;
    const finish = (settled: Outcome): void => {
      isHeld = false;
      try {
        release();
        if ('error' in settled) throw settled.error;
        sendApproved(method, settled);
      } catch (error) {
        if (!res.headersSent) res.statusCode = 500;
        fail(error);
      }
    };
    void andThen(outcome, (settled) =>
      setImmediate(() =>
        'error' in settled ? whenAtRest(req, () => finish(settled)) : finish(settled),
      ),
    );
    return res;
  }

  function sendApproved(method: Send, outcome: { readonly value: unknown }): unknown {
    approved = outcome;
    isSending = true;
    try {
      // `send` would not write a schema's output as JSON if that is a string or null.
      return (method === send && !isJsonObject(outcome.value) ? json : method).call(
        res,
        outcome.value,
      );
    } catch (error) {
      approved = undefined;
      throw error;
    } finally {
      isSending = false;
    }
  }

  const checkedJson: Send = (...args) => sendChecked(json, valueIn(args, res));
  res.json = checkedJson;
  res.jsonp = (...args) => sendChecked(jsonp, valueIn(args, res));
  res.send = (...args) => {
    if (isHeld) return res;
    const inForce = contracts();
    if (inForce.length === 0) return send.apply(res, args);
    const body = valueIn(args, res);
    // Express passes an object on to `res.json`. If middleware has wrapped `res.json` since we did,
    // its wrapper must see the object before the schema does.
    if (isJsonObject(body))
      return res.json === checkedJson ? sendChecked(send, body) : res.json(body);
    const schema = schemaFor(res.statusCode, inForce);
    if (schema === null) return send.call(res);
    return isJsonText(body, res) && !approved && (schema || isSuccess(res.statusCode))
      ? sendChecked(json, String(body), true)
      : send.call(res, body);
  };
}

/** Undefined if no contract declares the status. The contract nearest to the handler wins. */
function schemaFor(status: number, contracts: readonly Pass[]): StandardSchema | null | undefined {
  const declaring = contracts.findLast(({ schemas }) => status in schemas.responses!);
  return declaring?.schemas.responses![status];
}

function judge(
  req: Request,
  status: number,
  contracts: readonly Pass[],
  value: unknown,
  isText: boolean,
): Eventually<Outcome> {
  const breach = (reason: string, options?: ErrorOptions): Outcome => {
    const route = `${req.method} ${req.baseUrl ?? ''}${String(req.route?.path ?? req.path)}`;
    const message = printable(`The ${status} response of ${route} was not sent: ${reason}`);
    return { error: Object.assign(httpError(new Error(message, options), 500), { expose: false }) };
  };
  const schema = schemaFor(status, contracts);
  if (schema === undefined)
    return isSuccess(status)
      ? breach(`that status is not declared. Add it to the responses of validate().`)
      : { value };
  if (schema === null)
    return value === undefined
      ? { value }
      : breach('that status is declared with no body. Call res.end(), or declare a schema.');
  // The library's message is left out: it may quote the very value that the schema should keep from leaking.
  const conclude = (result: StandardResult): Outcome => {
    if (!result.issues) return { value: result.value };
    const [first] = result.issues;
    const field = first && fieldName(pathOfIssue(first));
    const more = result.issues.length > 1 ? ` (and ${result.issues.length - 1} more)` : '';
    return breach(
      `its schema in validate() refuses ${field ? `the field ${field}` : 'the value as a whole'}${more}.`,
    );
  };
  return attempt(
    () =>
      andThen(
        isText
          ? validateDecoding(schema, JSON.parse(value as string), 'json')
          : schema['~standard'].validate(value),
        conclude,
      ),
    (cause) => breach('checking it threw an error, which is the cause of this one.', { cause }),
  );
}

/** Makes the response look sent and ignore writes. Returns a function that restores the response. */
function hold(res: Response): () => void {
  const { statusCode, end, write, writeHead, headersSent } = res;
  const headers = res.getHeaders();
  Object.assign(res, { end: () => res, write: () => true, writeHead: () => res });
  Object.defineProperty(res, 'headersSent', { value: true, configurable: true });
  return () => {
    Object.assign(res, { statusCode, end, write, writeHead });
    Reflect.deleteProperty(res, 'headersSent');
    if (headersSent) return;
    for (const name of res.getHeaderNames()) if (!(name in headers)) res.removeHeader(name);
    for (const [name, value] of Object.entries(headers))
      if (res.getHeader(name) !== value) res.setHeader(name, value!);
  };
}

/**
 * Waits until the request has stopped leaving routers, which takes a turn of the event loop for each.
 * After `res.json(wrong); next()`, Express's 404 must meet the held response, or it would be sent.
 */
function whenAtRest(req: Request, then: () => void): void {
  const { next } = req;
  setImmediate(() => (req.next === next ? then() : whenAtRest(req, then)));
}

/** Express 4, which alone has `sendfile`, also takes a status before or after the value. */
function valueIn(args: readonly unknown[], res: Response): unknown {
  if (args.length !== 2 || !('sendfile' in res)) return args[0];
  const [status, value] = typeof args[1] === 'number' ? [args[1], args[0]] : args;
  res.statusCode = status as number;
  return value;
}

function isJsonObject(body: unknown): boolean {
  return typeof body === 'object' && body !== null && !ArrayBuffer.isView(body);
}

/** A buffer that the handler has compressed cannot be read here. */
function isJsonText(body: unknown, res: Response): boolean {
  const isText =
    typeof body === 'string' || (Buffer.isBuffer(body) && !res.hasHeader('content-encoding'));
  return isText && JSON_TYPE.test(String(res.getHeader('content-type')));
}

function isSuccess(status: number): boolean {
  return status >= 200 && status < 300;
}
