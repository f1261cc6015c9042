import { allMethodsInPlaceOf, methodsOffered, ownMethodsInPlaceOf } from '../order/answers';
import type { Match } from '../order/match';
import type { Frame } from './frame';
import { httpError, type Next, type Response } from './http';

// The two answers that a router gives by itself: to OPTIONS, and 405.

/** Records the methods of a route that an OPTIONS request goes past, for the `Allow` header. */
export function offerMethods(frame: Frame): void {
  const { match, root } = frame.mount;
  const methods = methodsOffered(match!);
  (root.plan!.offered ??= []).push(...methods);
  frame.hasOfferedMethods ||= methods.length > 0;
}

/**
 * Called when the plan reaches a ranked router's turn to answer. Answers OPTIONS or gives a 405 if
 * either is due, and returns whether it did.
 */
export function answerInTurn(frame: Frame): boolean {
  if (!frame.hasOfferedMethods) return refuseMethod(frame);
  answerOptions(frame, frame.mount.root.plan!.remaining, frame.next);
  return true;
}

/** Answers with the methods of the routes that the request has gone past, and of those in `ahead`. */
export function answerOptions(
  { res, mount: { root } }: Frame,
  ahead: readonly Match[],
  onError: Next,
): void {
  const methods = [...(root.plan?.offered ?? []), ...ahead.flatMap(methodsOffered)];
  const { sendsOptions } = root.registry.settings.quirks;
  try {
    if (!sendsOptions || !('send' in res) || typeof res.send !== 'function')
      return answerWithAllow(res, methods);
    const allow = [...new Set(methods)].join(',');
    res.setHeader('Allow', allow);
    res.send(allow);
  } catch (thrown) {
    onError(thrown);
  }
}

/**
 * Gives the router's 405 if it is due, and returns whether it did. A router gives at most one 405
 * to a request, even if an error handler recovers from it.
 */
export function refuseMethod(frame: Frame): boolean {
  const { req, res, mount } = frame;
  const { methodNotAllowed } = mount.registry.settings;
  if (!methodNotAllowed || req.method === 'OPTIONS' || res.headersSent) return false;
  let methods = frame.hasGiven405 ? [] : ownMethodsInPlaceOf(req.method, mount);
  if (methods.length > 0 && mount !== mount.root) {
    const plan = mount.root.plan!;
    methods = plan.isServed ? [] : allMethodsInPlaceOf(req.method, mount);
    plan.isServed = methods.length === 0;
  }
  if (methods.length === 0) return false;
  frame.hasGiven405 = true;
  if (methodNotAllowed === 'error') {
    // No layer has raised this error, so it also goes to error handlers that the request has passed.
    mount.current = mount.floor;
    const error = httpError(new Error('Method Not Allowed'), 405);
    // Express's final handler reads these fields.
    frame.next(Object.assign(error, { expose: true, headers: { Allow: toAllow(methods) } }));
  } else {
    res.statusCode = 405;
    answerWithAllow(res, methods, 'Method Not Allowed');
  }
  return true;
}

function answerWithAllow(res: Response, methods: readonly string[], body?: string): void {
  const allow = toAllow(methods);
  res.setHeader('Allow', allow);
  res.setHeader('Content-Length', Buffer.byteLength(body ?? allow));
  res.setHeader('Content-Type', 'text/plain');
  res.setHeader('X-Content-Type-Options', 'nosniff');
  res.end(body ?? allow);
}

function toAllow(methods: readonly string[]): string {
  return [...new Set(methods)].sort().join(', ');
}
