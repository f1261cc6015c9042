import { channel } from 'node:diagnostics_channel';
import { EventEmitter } from 'node:events';
import { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Application } from 'express';
import { registryOf } from '../router/registry/mounts';
import { StockDeclarations } from './declarations';
import { serverOptions } from './server-options';

// Express's `req` has getters, such as `ip`, that throw when they are assigned, and an app may
// override Node's methods. So a request is created with the app's prototypes only if no code could
// notice them before the point at which Express would have set them.

const requestStart = channel('http.server.request.start');
const plainEmit = EventEmitter.prototype.emit;

/** What we rely on in an app. */
interface App {
  handle: unknown;
  request: object;
  response: object;
  _router?: object;
}

/**
 * Makes `app.listen` serve as if with `serverOptions`. The server is changed after Express has made
 * it, so code that has replaced `http.createServer` is called just as before.
 */
export function speedUpListen(application: Application): void {
  const { listen, handle } = application as Application & App;
  application.listen = function (this: Application & App, ...args: unknown[]) {
    const server = Reflect.apply(listen, this, args) as Server;
    const isUsual =
      this.request instanceof IncomingMessage && this.response instanceof ServerResponse;
    if (isUsual && server instanceof Server && !Object.hasOwn(server, 'emit'))
      giveAppClasses(server, this, handle);
    return server;
  };
}

function giveAppClasses(server: Server, app: Application & App, stockHandle: unknown): void {
  // Node keeps the classes of `req` and `res` under private symbols.
  const fields = server as unknown as Record<PropertyKey, unknown>;
  const keyOf = (value: unknown): symbol | undefined =>
    Object.getOwnPropertySymbols(server).find((key) => fields[key] === value);
  const [requestKey, responseKey] = [keyOf(IncomingMessage), keyOf(ServerResponse)];
  if (!requestKey || !responseKey) return;
  const own = serverOptions(app);
  const inherited = Object.getPrototypeOf(server) as EventEmitter;
  const { shouldUpgradeCallback } = fields;
  let overridesNode = false;

  function emit(this: Server, event: string, ...args: unknown[]): boolean {
    if (event === 'connection') overridesNode = hasOverrides(own, Boolean(app._router));
    // Listeners of `upgrade`, `connect` and `checkContinue` get what they would get from Node.
    else if (event !== 'request') {
      for (const arg of args) {
        if (arg instanceof own.IncomingMessage)
          Object.setPrototypeOf(arg, IncomingMessage.prototype);
        if (arg instanceof own.ServerResponse) Object.setPrototypeOf(arg, ServerResponse.prototype);
      }
    }
    return inherited.emit.call(this, event, ...args);
  }

  const goesStraightToApp = (): boolean =>
    !overridesNode &&
    !requestStart.hasSubscribers &&
    fields.shouldUpgradeCallback === shouldUpgradeCallback &&
    server.emit === emit &&
    inherited.emit === plainEmit &&
    server.listenerCount('request') === 1 &&
    server.listenerCount('request', app) === 1 &&
    app.handle === stockHandle &&
    (app._router === undefined || setsPrototypesFirst(app._router));

  Object.defineProperties(server, {
    emit: { value: emit, writable: true, configurable: true },
    [requestKey]: { get: () => (goesStraightToApp() ? own.IncomingMessage : IncomingMessage) },
    [responseKey]: { get: () => (goesStraightToApp() ? own.ServerResponse : ServerResponse) },
  });
}

/** Express 5 sets the prototypes in `app.handle`, but Express 4 only in the second layer of the app's router. */
function setsPrototypesFirst(router: object): boolean {
  const declarations = registryOf(router);
  return declarations instanceof StockDeclarations && declarations.beginsAsExpressMadeIt;
}

let samples: [request: object, response: object] | undefined;

/** Whether the app's prototypes have a member that Node's own objects have, or the `query` that Express 4 assigns. */
function hasOverrides(own: ReturnType<typeof serverOptions>, isExpress4: boolean): boolean {
  if (!samples) {
    const request = new IncomingMessage(undefined as unknown as Socket);
    samples = [request, new ServerResponse(request)];
  }
  return (
    hidesMemberOf(samples[0], own.IncomingMessage.prototype) ||
    hidesMemberOf(samples[1], own.ServerResponse.prototype) ||
    (isExpress4 && 'query' in own.IncomingMessage.prototype)
  );
}

function hidesMemberOf(sample: object, prototype: object): boolean {
  const end: unknown = Object.getPrototypeOf(sample);
  for (let at = prototype; at && at !== end; at = Object.getPrototypeOf(at) as object)
    if (Reflect.ownKeys(at).some((key) => key in sample)) return true;
  return false;
}
