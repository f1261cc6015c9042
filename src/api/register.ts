import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { routerIn, type App } from '../express/app-router';
import { copyWith } from '../express/copy';
import { speedUpListen } from '../express/listen';
import { onEachExpress, pathToRegexpIn, versionIn } from '../express/loading';
import { isTakenOver, methodsOfModule, type ExpressModule } from '../express/module';
import { printable } from '../pattern/printable';
import { adoptModule } from './adopt-all';
import { REGISTRATION } from './adoption';

const SUPPORTED = /^(?:4\.(?:1[7-9]|[2-9]\d)|5\.\d+)\./;
const RESPONSE_FINISHED = 'http.server.response.finish';
const BY_HAND =
  "call adoptAll(require('express'), { order: 'registration' }) before the app makes a router";

/** Whether we have found an Express, or have warned that we found none. */
let isAccountedFor = false;
/** The `express.request` of each copy of Express that we could not switch and have warned about. */
const leftAlone = new Set<object>();

/** Switches every copy of Express in the process to our routers, with `order: 'registration'`. */
export function register(isBundled: boolean): void {
  onEachExpress(switchExpress);
  subscribe(RESPONSE_FINISHED, checkFirstRequest);
  // Programs without Express load `polaris-router/register` too, such as npm through NODE_OPTIONS.
  // So finding no Express deserves a warning only in a bundle, which surely meant to use it.
  if (isBundled)
    process.once('beforeExit', () => {
      if (!isAccountedFor) warnOfUnseen();
    });
}

export function switchExpress(express: ExpressModule, folder: string | undefined): void {
  isAccountedFor = true;
  if (isTakenOver(express)) return;
  const version = folder && versionIn(folder);
  if (!folder || !SUPPORTED.test(version ?? '')) {
    leftAlone.add(Reflect.get(express, 'request') as object);
    return warn(
      folder
        ? `polaris-router/register has no effect on Express ${version ?? 'of unknown version'} in ${folder}. It supports Express 4.17 to 5, so upgrade that copy.`
        : `polaris-router/register has no effect on a copy of Express whose files cannot be found. If it is bundled, ${BY_HAND}.`,
    );
  }
  const copy = copyWith(methodsOfModule(express));
  copy.pathToRegexp = pathToRegexpIn(folder, copy.major);
  adoptModule(express, REGISTRATION);
  speedUpListen(express.application);
}

/** Warns if the first request was served by an Express that we did not see load, as in a bundle. */
function checkFirstRequest(message: unknown): void {
  const { request } = message as { request: { app?: object } };
  const { app } = request;
  if (typeof app !== 'function') return;
  // Node cannot take a listener off a channel while it publishes there.
  queueMicrotask(() => unsubscribe(RESPONSE_FINISHED, checkFirstRequest));
  if ([...leftAlone].some((prototype) => Object.prototype.isPrototypeOf.call(prototype, request)))
    return;
  if (!isSwitched(app as App)) warnOfUnseen();
}

/** The app's router may come from another copy of this package, so we know it by a method. */
function isSwitched(app: App): boolean {
  const router = routerIn(app);
  return router === undefined || 'explain' in router;
}

function warnOfUnseen(): void {
  isAccountedFor = true;
  warn(
    'polaris-router/register has no effect on this app: the app was made first, or its Express is bundled or loaded by Jest. ' +
      `Start it with node -r polaris-router/register server.js. In a bundle or under Jest, ${BY_HAND}.`,
  );
}

function warn(message: string): void {
  process.emitWarning(printable(message), { code: 'POLARIS_NOT_SWITCHED' });
}
