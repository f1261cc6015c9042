import type { Quirks } from '../registry/settings';
import { httpError, type Response } from './http';

// The two answers that the router gives by itself.

export function answerOptions(res: Response, methods: readonly string[], quirks: Quirks): void {
  if (quirks.sendsOptions && 'send' in res && typeof res.send === 'function') {
    const allow = [...new Set(methods)].join(',');
    res.setHeader('Allow', allow);
    res.send(allow);
  } else {
    answerWithAllow(res, methods);
  }
}

export function answerMethodNotAllowed(res: Response, methods: readonly string[]): void {
  res.statusCode = 405;
  answerWithAllow(res, methods, 'Method Not Allowed');
}

/** It has the fields that Express's final handler reads. */
export function methodNotAllowedError(methods: readonly string[]): Error {
  const error = httpError(new Error('Method Not Allowed'), 405);
  return Object.assign(error, { expose: true, headers: { Allow: toAllow(methods) } });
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
