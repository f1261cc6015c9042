import { ORDERS, type Order, type Settings } from '../registry/settings';
import type { RouteHook } from '../dispatch/trail';
import { DEFAULT_READ_OPTIONS, SYNTAXES, oneOf, type Syntax } from '../syntax/options';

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
  /** Whether to answer 405 where only the method is wrong. Default false. */
  methodNotAllowed?: boolean | undefined;
  /** Told of the routes that run, in this router and in the polaris routers mounted under it. */
  onRoute?: RouteHook | undefined;
}

export function toSettings(options: RouterOptions): Settings {
  const syntax = oneOf('syntax', options.syntax, SYNTAXES);
  const order = oneOf('order', options.order, ORDERS);
  const { onRoute } = options;
  if (onRoute !== undefined && typeof onRoute !== 'function') {
    throw new TypeError('option onRoute must be a function');
  }
  const shared = { ...DEFAULT_READ_OPTIONS, syntax, sensitive: Boolean(options.caseSensitive) };
  return {
    routeOptions: { ...shared, strict: Boolean(options.strict) },
    mountOptions: { ...shared, end: false },
    order,
    mergeParams: Boolean(options.mergeParams),
    methodNotAllowed: Boolean(options.methodNotAllowed),
    onRoute,
    likeExpress4: syntax === 'express4' && order === 'registration',
  };
}
