import type { Application } from 'express';
import { monitorFor } from '../express/monitor';
import type { GuardList } from '../router/registry/guard-list';
import type { Handler } from '../router/registry/handler';
import { registryOf } from '../router/registry/mounts';
import { witness } from '../router/registry/sites';
import type { RouterOptions } from './options';
import { createRouter, makeRouter } from './router';
import { adoptNew } from './adopt';
import { toAdoption, withDefaults, type Adoption } from './adoption';

type StockFactory = (options?: RouterOptions) => unknown;

/** What we rely on in the `express` module. */
interface Express {
  application: { init(this: Application): void; lazyrouter?: unknown };
  Router: StockFactory;
}

const adoptions = new WeakMap<object, Adoption>();

/**
 * Adopts every app that this Express makes from now on, and makes `express.Router()` give polaris
 * routers with that Express's syntax and ways. All of them get the options.
 */
export function adoptAll(
  express: { (): unknown; Router(): unknown },
  options?: RouterOptions,
): void {
  const host = express as unknown as Express;
  if (typeof host?.Router !== 'function' || typeof host.application?.init !== 'function')
    throw new TypeError("adoptAll takes the express module, as in adoptAll(require('express'))");
  // `import * as express` is a copy that no one else sees.
  if (typeof express !== 'function')
    throw new TypeError(
      "adoptAll takes the default export of Express, as in import express from 'express'",
    );
  const earlier = adoptions.get(express);
  const asked = toAdoption(options, earlier);
  const adoption = { ...asked, guards: asked.guards.map(sharedList) };
  if (earlier) return void adoptions.set(express, adoption);

  const { application, Router: stock } = host;
  const major = application.lazyrouter ? 4 : 5;
  const stockMethods: object = major === 4 ? stock : stock.prototype;
  adoptions.set(express, { ...adoption, onUse: (handle) => warnIfStock(handle, stockMethods) });

  const { init } = application;
  application.init = function () {
    init.call(this);
    adoptNew(this, adoptions.get(express)!);
  };

  const monitor = monitorFor({ Router: () => stock() });
  // Ours, and behind them what tools add to Express's, such as the `ws` of express-ws.
  const methods = Object.create(
    stockMethods,
    Object.getOwnPropertyDescriptors(createRouter.prototype),
  ) as object;
  const create: StockFactory = (own) => {
    const { options, guards, onUse } = adoptions.get(express)!;
    const {
      caseSensitive = options.caseSensitive,
      strict = options.strict,
      mergeParams = options.mergeParams,
    } = own ?? {};
    const given = { ...withDefaults(options, major), caseSensitive, strict, mergeParams };
    const router = makeRouter(given, { major, monitor, isApp: false, guards, onUse }, methods);
    witness()?.noteRouter?.(router as object);
    return router;
  };
  // Through a proxy, an agent that patches `express.Router` still reaches the layers that we run.
  host.Router = new Proxy(stock, {
    apply: (_stock, _this, [own]) => create(own),
    construct: (_stock, args, subclass) =>
      (subclass === host.Router || major === 4
        ? create(args[0])
        : Reflect.construct(stock, args, subclass)) as object,
  });
}

const lists = new Map<string, GuardList>();

/** The routers of several copies of Express make one app, so equal lists are one list. */
function sharedList(list: GuardList): GuardList {
  const key = JSON.stringify(list.entries);
  if (!lists.has(key)) lists.set(key, list);
  return lists.get(key)!;
}

const warned = new WeakSet<Handler>();

function warnIfStock(handle: Handler, stockMethods: object): void {
  if (
    registryOf(handle) ||
    warned.has(handle) ||
    !Object.prototype.isPrototypeOf.call(stockMethods, handle)
  )
    return;
  warned.add(handle);
  process.emitWarning(
    'A stock router has been mounted. It was made before adoptAll was called, from an earlier copy of express.Router, or by a subclass, so it stays one guard ' +
      'and its routes keep the order of declaration. Call adoptAll first, as in node -r ./polaris.cjs server.js.',
    { code: 'POLARIS_STOCK_ROUTER' },
  );
}
