import { copyWith, type ExpressCopy } from '../express/copy';
import { methodsOfModule, takeOverModule, type ExpressModule } from '../express/module';
import { monitorFor } from '../express/monitor';
import { isRouter } from '../express/stock';
import { getOrInsert } from '../pattern/maps';
import type { GuardList } from '../router/registry/guard-list';
import type { Handler } from '../router/registry/handler';
import { registryOf } from '../router/registry/mounts';
import { commandHook } from '../router/registry/sites';
import { adoptNew } from './adopt';
import { makeAdoptedRouter, toAdoption, type Adoption } from './adoption';
import type { RouterOptions } from './options';

const adoptions = new WeakMap<object, Adoption>();

/**
 * Adopts every app that this Express makes from now on, and makes `express.Router()` give polaris
 * routers with that Express's syntax and behaviour. The options apply to all these apps and
 * routers.
 */
export function adoptAll(
  express: { (): unknown; Router(): unknown },
  options?: RouterOptions,
): void {
  const module = express as unknown as ExpressModule;
  if (typeof module?.Router !== 'function' || typeof module.application?.init !== 'function')
    throw new TypeError("adoptAll takes the express module, as in adoptAll(require('express'))");
  // `import * as express` gives a copy of the exports, and changing the copy would affect no other module.
  if (typeof express !== 'function')
    throw new TypeError(
      "adoptAll takes the default export of Express, as in import express from 'express'",
    );
  const earlier = adoptions.get(express);
  const asked = toAdoption(options, earlier?.isRegistered ? undefined : earlier);
  const copy = copyWith(methodsOfModule(module));
  const onUse = (handle: Handler): void => warnIfLeftOut(handle, copy);
  adoptModule(module, { ...asked, guards: asked.guards.map(sharedList), onUse });
}

/** Gives the adoption to the apps and routers that this Express makes from now on. */
export function adoptModule(module: ExpressModule, adoption: Adoption): void {
  const isTakenOver = adoptions.has(module);
  adoptions.set(module, adoption);
  if (isTakenOver) return;

  const stock = module.Router;
  const copy = copyWith(methodsOfModule(module));
  const monitor = monitorFor({ Router: () => stock() });
  takeOverModule(module, {
    onApp: (app) => adoptNew(app, adoptions.get(module)!),
    createRouter(given) {
      const current = adoptions.get(module)!;
      const { options } = current;
      const {
        caseSensitive = options.caseSensitive,
        strict = options.strict,
        mergeParams = options.mergeParams,
      } = (given ?? {}) as RouterOptions;
      const router = makeAdoptedRouter(
        current,
        { caseSensitive, strict, mergeParams },
        copy,
        monitor,
      );
      commandHook()?.noteRouter?.(router as object);
      return router as object;
    },
  });
}

const lists = new Map<string, GuardList>();

/** One app can have routers from several copies of Express, so equal `guards` options share one list. */
function sharedList(list: GuardList): GuardList {
  return getOrInsert(lists, JSON.stringify(list.entries), () => list);
}

const warned = new WeakSet<Handler>();

function warnIfLeftOut(handle: Handler, { methods }: ExpressCopy): void {
  const registry = registryOf(handle);
  // Only a polaris router has `explain`, and this one may be from another copy of the package.
  const isLeftOut = registry
    ? registry.settings.isRegistered
    : isRouter(handle) && !('explain' in handle);
  if (!isLeftOut || warned.has(handle)) return;
  warned.add(handle);
  const [cause, mend] = Object.prototype.isPrototypeOf.call(methods, handle)
    ? [
        'was made before adoptAll was called, from an earlier copy of express.Router, or by a subclass',
        'Call adoptAll first, as in node -r ./polaris.cjs server.js.',
      ]
    : [
        'comes from another copy of Express',
        'Call adoptAll for that copy too; npm ls express lists the copies.',
      ];
  process.emitWarning(
    `The app has mounted a stock router that adoptAll does not cover, because it ${cause}. Its routes run in the order of declaration, and ahead of the routes declared after it. ${mend} Run node with --trace-warnings to see where it is mounted.`,
    { code: 'POLARIS_STOCK_ROUTER' },
  );
}
