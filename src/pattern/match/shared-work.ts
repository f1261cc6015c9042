import type { Tree } from '../tree/nodes';

/** From this length of path on, sharing work between patterns saves more than it costs. */
export const LONG_PATH = 256;

let current: SharedWork | undefined;

/** What the matchers have learnt about the path during one lookup. No other lookup sees it. */
export class SharedWork {
  /** Trees that are known to match. */
  readonly matching = new Set<Tree>();

  constructor(readonly path: string) {}

  /** Lets the matchers that `action` runs use this shared work. `action` must call no user code. */
  share<T>(action: () => T): T {
    const outer = current;
    // eslint-disable-next-line @typescript-eslint/no-this-alias
    current = this;
    try {
      return action();
    } finally {
      current = outer;
    }
  }
}

/** The shared work of the lookup in progress, if that lookup is for this path. */
export function sharedWorkOn(path: string): SharedWork | undefined {
  return current !== undefined && current.path === path ? current : undefined;
}
