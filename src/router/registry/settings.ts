import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ReadOptions } from '../../pattern/syntax/options';
import type { GuardList } from './guard-list';
import type { Handler } from './handler';
import type { LayerHit } from './layer';

export const ORDERS = ['specificity', 'registration'] as const;

export type Order = (typeof ORDERS)[number];

/** The options that decide which layer goes next. */
export interface Rules {
  readonly order: Order;
  readonly acrossMounts: boolean;
  readonly inferGuards: boolean;
  /** One list for each `guards` option that the router was given, including that of `adoptAll`. */
  readonly guards: readonly GuardList[];
  /**
   * Whether these rules also override the `order` of mounted routers. `check` sets this to ask what
   * specificity would change.
   */
  readonly areImposed: boolean;
}

/** Where Express 4 and 5 differ, or both differ from us. `api/options.ts` says what causes each. */
export interface Quirks {
  /** `param(':name', …)` and `param(factory)`, as in Express 4. */
  readonly paramShorthands: boolean;
  /** Param callbacks follow the pattern's names, and not the keys of `req.params`, as in Express 4. */
  readonly paramsInPatternOrder: boolean;
  /**
   * A mount adds a slash when `/api?x` becomes `/?x`. Express 4 takes the first character off again
   * afterwards, even if the layer has rewritten the URL.
   */
  readonly dropsAddedSlash: boolean;
  /** OPTIONS is answered through `res.send`, unsorted, as in Express 4. */
  readonly sendsOptions: boolean;
  /** Arguments are checked as in Express 4, with its messages. `handle` then needs no callback. */
  readonly express4Arguments: boolean;
  /** A malformed parameter fails the request even in a layer that will not run, as in Express. */
  readonly decodesEveryMatch: boolean;
  /** `req._parsedUrl` is kept up to date, as Express's routers keep it: some middleware reads it. */
  readonly parsesUrl: boolean;
}

/** A router's options, checked and with their defaults. */
export interface Settings extends Rules {
  readonly routeOptions: ReadOptions;
  readonly mountOptions: ReadOptions;
  /** Whether the router replaces one of Express's, so that its routes were written for the order of declaration. */
  readonly isAdopted: boolean;
  /**
   * Whether `polaris-router/register` made the router. Such a "registered" router must give every
   * answer as Express would.
   */
  readonly isRegistered: boolean;
  readonly mergeParams: boolean;
  readonly matchedOnly: boolean;
  readonly methodNotAllowed: boolean | 'error';
  readonly onRoute: RouteHook | undefined;
  /** Undefined means the monitor of the router above, and false means no monitor. */
  readonly monitor: Monitor | false | undefined;
  /** Whether patterns alone decide the order of the router's routes, so that `find` can take a shortcut. */
  readonly ranksByPatternAlone: boolean;
  readonly quirks: Quirks;
}

/** What the `onRoute` hook is told. */
export type RouteEvent = { readonly req: IncomingMessage; readonly res: ServerResponse } &
  /** The request has entered the router that has the hook. */
  (
    | { readonly type: 'enter' }
    /** A route is about to run, or has passed the request on without an error or an answer. */
    | { readonly type: 'match' | 'pass'; readonly pattern: string }
  );

export type RouteHook = (event: RouteEvent) => void;

/** Lets monitoring agents, which patch Express's layers, see our layers too. */
export interface Monitor {
  /** What to call in place of the layer's `handle`, if anything. `taken` is the text that matched. */
  callerOf(hit: LayerHit, taken: string, req: IncomingMessage): Handler | undefined;
}
