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

/** An edit of `router.stack` can bring in layers that were never declared to us. */
export function suspectEveryFunction(): void {
  isComplete = false;
}

/** A `use` layer's function, or those that stand before a route's handlers from `from` on. */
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
