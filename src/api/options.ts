import { monitorFor } from '../express/monitor';
import type { ExpressCopy } from '../express/copy';
import { GuardList } from '../router/registry/guard-list';
import type { Handler } from '../router/registry/handler';
import {
  type Monitor,
  ORDERS,
  type RouteHook,
  type Order,
  type Quirks,
  type Settings,
} from '../router/registry/settings';
import { DEFAULT_READ_OPTIONS, SYNTAXES, oneOf, type Syntax } from '../pattern/syntax/options';

export interface RouterOptions<S extends Syntax = Syntax> {
  /** Whether `/Users` differs from `/users`. Default false. */
  caseSensitive?: boolean | undefined;
  /** Whether `/users/` differs from `/users`. Default false. */
  strict?: boolean | undefined;
  /** Whether `req.params` also has the parent's params. Default false. */
  mergeParams?: boolean | undefined;
  /** What string patterns mean. Default `'polaris'`. */
  syntax?: S | undefined;
  /** Which matching layer goes first. Default `'specificity'`. */
  order?: Order | undefined;
  /** Whether a route that looks like a guard is ranked as one, instead of causing a warning. Default false. */
  inferGuards?: boolean | undefined;
  /** Routes that are guards, as if by `guard()`: a method and a pattern joined through its mounts, as in `'GET /users/:id'`. */
  guards?: readonly string[] | undefined;
  /** Whether the layers of mounted polaris routers are ranked together with this one's. Default false. */
  acrossMounts?: boolean | undefined;
  /** Whether to skip the router, middleware too, unless it has a route for the path. Default false. */
  matchedOnly?: boolean | undefined;
  /** Whether to answer 405 where only the method is wrong; `'error'` leaves that to the error handlers. Default false. */
  methodNotAllowed?: boolean | 'error' | undefined;
  /** A hook that gets events about the routes that run, in this router and the polaris routers under it. */
  onRoute?: RouteHook | undefined;
  /** The `express` module, to let monitoring agents see this router and the polaris routers below it. */
  instrument?: { Router(): unknown } | false | undefined;
}

/** The extra settings of a router that takes the place of a stock router. */
export interface Host {
  readonly major: 4 | 5;
  readonly monitor: Monitor | undefined;
  /** Used in place of the option `guards`, since all the routers of `adoptAll` share the same lists. */
  readonly guards: readonly GuardList[];
  /** Whether `polaris-router/register` made the router. */
  readonly isRegistered?: boolean;
  /** The Express through which the router declares. The command's copies of stock routers have none. */
  readonly express?: ExpressCopy;
  /** Called with each function that is given to `use`. */
  readonly onUse?: ((handle: Handler) => void) | undefined;
}

export function toGuardLists({ guards }: RouterOptions): GuardList[] {
  return guards === undefined ? [] : [new GuardList(guards)];
}

export function toSettings(options: RouterOptions, host?: Host): Settings {
  const syntax = oneOf('syntax', options.syntax, SYNTAXES);
  const order = oneOf('order', options.order, ORDERS);
  const { onRoute, methodNotAllowed } = options;
  if (onRoute !== undefined && typeof onRoute !== 'function') {
    throw new TypeError('option onRoute must be a function');
  }
  const shared = {
    ...DEFAULT_READ_OPTIONS,
    syntax,
    sensitive: Boolean(options.caseSensitive),
    ...(host?.isRegistered && { express: host.express!.reading }),
  };
  const acrossMounts = Boolean(options.acrossMounts);
  const inferGuards = Boolean(options.inferGuards);
  const guards = host?.guards ?? toGuardLists(options);
  return {
    routeOptions: { ...shared, strict: Boolean(options.strict) },
    mountOptions: { ...shared, end: false },
    order,
    acrossMounts,
    inferGuards,
    guards,
    areImposed: false,
    isAdopted: host?.express !== undefined && !host.isRegistered,
    isRegistered: host?.isRegistered ?? false,
    mergeParams: Boolean(options.mergeParams),
    matchedOnly: Boolean(options.matchedOnly),
    methodNotAllowed: methodNotAllowed === 'error' ? 'error' : Boolean(methodNotAllowed),
    onRoute,
    monitor: toMonitor(options.instrument) ?? host?.monitor,
    ranksByPatternAlone:
      order === 'specificity' && !acrossMounts && !inferGuards && guards.length === 0,
    quirks: quirksOf(syntax, order, host),
  };
}

function toMonitor(instrument: RouterOptions['instrument']): Settings['monitor'] {
  if (instrument === undefined || instrument === false) return instrument;
  if (typeof instrument?.Router === 'function') return monitorFor(instrument);
  throw new TypeError('option instrument must be the express module, or false');
}

function quirksOf(syntax: Syntax, order: Order, host: Host | undefined): Quirks {
  // The quirks that concern params and the end of a mount follow the syntax, whatever the `order` is.
  const hasExpress4Syntax = syntax === 'express4';
  const replacesExpress4 = host ? host.major === 4 : hasExpress4Syntax && order === 'registration';
  return {
    paramShorthands: hasExpress4Syntax || replacesExpress4,
    paramsInPatternOrder: hasExpress4Syntax,
    dropsAddedSlash: host?.isRegistered ? host.express!.isOlder : hasExpress4Syntax,
    sendsOptions: replacesExpress4,
    express4Arguments: replacesExpress4,
    decodesEveryMatch: order === 'registration',
    parsesUrl: host !== undefined,
  };
}
