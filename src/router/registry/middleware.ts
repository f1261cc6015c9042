import { unwrapped, type Handler } from './handler';
import type { Layer } from './layer';
import { arityOf } from './route';

/** Every function that some router uses as middleware. It is filled at declaration, so that traffic cannot change it. */
const anywhere = new WeakSet<Handler>();
let isComplete = true;

/** A quick test before a search of the routers: most handlers are not middleware in any of them. */
export function mayBeMiddleware(handle: Handler): boolean {
  return !isComplete || anywhere.has(handle);
}

export function noteMiddleware(layer: Layer, from: number): void {
  for (const handle of middlewareIn(layer, from)) anywhere.add(handle);
}

/** Turns the quick test off, since an edit of `router.stack` can add middleware that we never saw declared. */
export function suspectEveryFunction(): void {
  isComplete = false;
}

/**
 * The functions that a layer uses as middleware: that of a `use`, or those that run before another
 * handler of a route. `from` is the index of the route's first new handler.
 */
export function middlewareIn({ route, handle }: Layer, from: number): Handler[] {
  if (!route) return [handle, unwrapped(handle)];
  const { stack } = route;
  const found: Handler[] = [];
  for (let i = Math.max(1, from); i < stack.length; i++) {
    if (arityOf(stack[i]!) > 3) continue;
    const { method } = stack[i]!;
    for (let j = i - 1; j >= 0; j--) {
      const earlier = stack[j]!;
      if (!method || !earlier.method || earlier.method === method)
        found.push(earlier.handle, unwrapped(earlier.handle));
      // Stop at the previous handler for this method: its predecessors were recorded when it was added.
      if (earlier.method === method && arityOf(earlier) < 4) break;
    }
  }
  return found;
}
