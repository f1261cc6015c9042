import { channel } from 'node:diagnostics_channel';
import { EventEmitter } from 'node:events';
import { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { Application } from 'express';
import { registryOf } from '../router/registry/mounts';
import { serverOptions } from './server-options';
import type { StockLayer } from './stock';

const requestStart = channel('http.server.request.start');

/**
 * Makes `app.listen` serve as if with `serverOptions`. The server is changed after Express has made
 * it, so code that has replaced `http.createServer` is called just as before.
 */
export function speedUpListen(application: Application): void {
  const { listen, handle } = application as Application & { handle: unknown };
  application.listen = function (this: Application, ...args: unknown[]) {
    const server = Reflect.apply(listen, this, args) as Server;
    if (server instanceof Server)
      bearWithPrototypes(server, this, () => isFirstToSee(this, handle));
    return server;
  };
}

/**
 * Express's `req` has getters, such as `ip`, that throw when they are assigned. So a request is born
 * with Express's prototype only if no other code gets it before Express would have set that.
 */
function bearWithPrototypes(server: Server, app: Application, isAppFirst: () => boolean): void {
  // Node keeps the two classes under private symbols.
  const slots = server as unknown as Record<symbol, unknown>;
  const slotOf = (value: unknown): symbol | undefined =>
    Object.getOwnPropertySymbols(server).find((key) => slots[key] === value);
  const [requestSlot, responseSlot] = [slotOf(IncomingMessage), slotOf(ServerResponse)];
  if (!requestSlot || !responseSlot || Object.hasOwn(server, 'emit')) return;
  const { request, response } = app as { request?: unknown; response?: unknown };
  if (!(request instanceof IncomingMessage && response instanceof ServerResponse)) return;
  const born = serverOptions(app);
  const inherited = Object.getPrototypeOf(server) as Server;

  // Listeners of `upgrade`, `connect` and `checkContinue` come before the app too.
  function emit(this: Server, event: string, ...args: unknown[]): boolean {
    if (event !== 'request') {
      for (const arg of args) {
        if (arg instanceof born.IncomingMessage)
          Object.setPrototypeOf(arg, IncomingMessage.prototype);
        if (arg instanceof born.ServerResponse)
          Object.setPrototypeOf(arg, ServerResponse.prototype);
      }
    }
    return (inherited as EventEmitter).emit.call(this, event, ...args);
  }

  const isAlone = (): boolean =>
    !requestStart.hasSubscribers &&
    server.emit === emit &&
    inherited.emit === EventEmitter.prototype.emit &&
    server.listenerCount('request') === 1 &&
    server.listenerCount('request', app) === 1 &&
    isAppFirst();

  Object.defineProperty(server, 'emit', { value: emit, writable: true, configurable: true });
  Object.defineProperties(server, {
    [requestSlot]: { get: () => (isAlone() ? born.IncomingMessage : IncomingMessage) },
    [responseSlot]: { get: () => (isAlone() ? born.ServerResponse : ServerResponse) },
  });
}

/** Express 5 sets the prototypes in `app.handle`, and Express 4 in the second layer of the app's router. */
function isFirstToSee(app: object, stockHandle: unknown): boolean {
  const { handle, _router: router } = app as { handle: unknown; _router?: object };
  const second = registryOf(router)?.stack.items[1] as StockLayer | undefined;
  return handle === stockHandle && (!router || second?.name === 'expressInit');
}
