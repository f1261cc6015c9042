import { IncomingMessage, ServerResponse } from 'node:http';
import type { Application } from 'express';

/**
 * Options for `http.createServer` and `https.createServer` that create `req` and `res` with the
 * app's prototypes. Express then need not change their prototypes, which on Node 20 and 22 is most
 * of its cost.
 */
export function serverOptions(app: Application): {
  IncomingMessage: typeof IncomingMessage;
  ServerResponse: typeof ServerResponse;
} {
  const { request, response } = Object(app) as { request?: unknown; response?: unknown };
  if (!(request instanceof IncomingMessage && response instanceof ServerResponse))
    throw new TypeError(
      'serverOptions takes an app of Express 4 or 5, as in serverOptions(express())',
    );
  // These are functions because a class's `prototype` cannot be set to the app's own object. It
  // could only inherit from that object, and Express would still change the prototype of each
  // request.
  function Request(this: IncomingMessage, ...args: unknown[]): void {
    Reflect.apply(IncomingMessage, this, args);
  }
  function Response(this: ServerResponse, ...args: unknown[]): void {
    Reflect.apply(ServerResponse, this, args);
  }
  Request.prototype = request;
  Response.prototype = response;
  // V8 reserves room for an object's fields by looking at its constructor's ancestors. With too
  // little room, `req` and `res` would become slow dictionaries.
  return {
    IncomingMessage: Object.setPrototypeOf(Request, IncomingMessage) as typeof IncomingMessage,
    ServerResponse: Object.setPrototypeOf(Response, ServerResponse) as typeof ServerResponse,
  };
}
