import type { ReadOptions } from '../syntax/options';
import type { RouteHook } from '../dispatch/trail';

export const ORDERS = ['specificity', 'registration'] as const;

export type Order = (typeof ORDERS)[number];

/** A router's options, checked and with their defaults. */
export interface Settings {
  readonly routeOptions: ReadOptions;
  readonly mountOptions: ReadOptions;
  readonly order: Order;
  readonly mergeParams: boolean;
  readonly methodNotAllowed: boolean;
  readonly onRoute: RouteHook | undefined;
  /** Where the two Express routers differ, the drop-in for Express 4 follows that one. */
  readonly likeExpress4: boolean;
}
