import type { Tree } from '../tree/nodes';

/** From this length on, sharing work between patterns saves more than it costs. */
export const LONG_PATH = 256;

let current: Reading | undefined;

/** What the matchers of one lookup have learnt about its path. No other lookup sees it. */
export class Reading {
  /** Trees that are known to match. */
  readonly matching = new Set<Tree>();

  constructor(readonly path: string) {}

  /** Runs `action`, whose matchers then share this reading. It must call no user code. */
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

/** The reading that is being shared, if it is of this path. */
export function sharedReading(path: string): Reading | undefined {
  return current !== undefined && current.path === path ? current : undefined;
}
