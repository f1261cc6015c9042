import type { Handler } from '../router/registry/handler';
import { callMethod, defineOwn } from './stock';

/** The methods that our routers have and Express 4's routers lack. */
const ADDED = ['remove', 'find', 'url', 'explain', 'routes', 'listRoutes', 'check'];

const adopted = new WeakMap<object, object>();
const registered = new WeakMap<object, object>();

/**
 * The prototype of a router that takes the place of one of Express's: our methods, and behind them
 * Express's, with what tools add there, such as the `ws` of express-ws.
 */
export function methodsInFront(
  ours: object,
  stock: object,
  isRegistered: boolean,
  isRouter: (value: object) => boolean,
): object {
  const known = isRegistered ? registered : adopted;
  if (known.has(stock)) return known.get(stock)!;
  const descriptors: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(ours);
  for (const name of isRegistered ? Object.keys(ours) : []) {
    const method = descriptors[name]!.value as Handler;
    if (ADDED.includes(name)) {
      // `polaris-router/register` must not change the app, so a tool's own `url` or `remove` wins over ours.
      descriptors[name] = {
        configurable: true,
        get: () => Reflect.get(stock, name) ?? method,
        set(this: object, value: unknown) {
          defineOwn(this, name, value);
        },
      };
    } else {
      // Tools call a router's methods on an object that wraps the router or inherits from it.
      descriptors[name]!.value = function (this: object, ...args: unknown[]): unknown {
        return isRouter(this) ? method.apply(this, args) : callMethod(stock, name, this, args);
      };
    }
  }
  known.set(stock, Object.create(stock, descriptors) as object);
  return known.get(stock)!;
}
