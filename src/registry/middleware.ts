import { unwrapped, type Handler } from './handler';
import type { Layer } from './layer';
import { arityOf } from './route';

/** Nearly every function that is asked about is no middleware anywhere, which spares a search. */
const anywhere = new WeakSet<Handler>();

export function isMiddlewareAnywhere(handle: Handler): boolean {
  return anywhere.has(handle);
}

/** The functions that one router has in a `use`, or before another handler of a route. */
export class Middleware {
  private readonly functions = new Set<Handler>();

  has(handle: Handler): boolean {
    return this.functions.has(handle);
  }

  /** For a route, only the handlers from `from` on are new. */
  note({ route, handle }: Layer, from = 0): void {
    if (!route) return this.add(handle);
    const { stack } = route;
    for (let i = Math.max(1, from); i < stack.length; i++) {
      if (arityOf(stack[i]!) > 3) continue;
      const { method } = stack[i]!;
      for (let j = i - 1; j >= 0; j--) {
        const earlier = stack[j]!;
        if (!method || !earlier.method || earlier.method === method) this.add(earlier.handle);
        // That one has noted those before it.
        if (earlier.method === method && arityOf(earlier) < 4) break;
      }
    }
  }

  private add(handle: Handler): void {
    if (this.functions.has(handle)) return;
    for (const each of [handle, unwrapped(handle)]) {
      this.functions.add(each);
      anywhere.add(each);
    }
  }
}
