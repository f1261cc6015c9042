import { IncomingMessage, ServerResponse } from 'node:http';
import type { Application } from 'express';

/**
 * Options for `http.createServer` and `https.createServer`, under which `req` and `res` are born with
 * the app's prototypes. Express then has none to change, which on Node 20 and 22 is most of its cost.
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
  // Not classes, whose prototype could only inherit from the app's, and would then still be changed.
  function Request(this: IncomingMessage, ...args: unknown[]): void {
    Reflect.apply(IncomingMessage, this, args);
  }
  function Response(this: ServerResponse, ...args: unknown[]): void {
    Reflect.apply(ServerResponse, this, args);
  }
  Request.prototype = request;
  Response.prototype = response;
  // V8 sizes an object by its constructor's ancestors. One that is born too small becomes a slow dictionary.
  return {
    IncomingMessage: Object.setPrototypeOf(Request, IncomingMessage) as typeof IncomingMessage,
    ServerResponse: Object.setPrototypeOf(Response, ServerResponse) as typeof ServerResponse,
  };
}
