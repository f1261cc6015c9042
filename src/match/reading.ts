import type { Tree } from '../tree/nodes';
import { hasSurrogates, Scan } from './scan';

/** From this length on, sharing work between patterns saves more than it costs. */
export const LONG_PATH = 256;

let current: Reading | undefined;

/** What the matchers of one lookup have learnt about its path. No other lookup sees it. */
export class Reading {
  /** Trees that are known to match. */
  readonly matching = new Set<Tree>();
  private scan: Scan | undefined = undefined;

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

  scanFor(unicode: boolean): Scan {
    const isByCodePoint = unicode && hasSurrogates(this.path);
    if (!this.scan?.isValid || this.scan.isByCodePoint !== isByCodePoint)
      this.scan = new Scan(this.path, isByCodePoint);
    return this.scan;
  }
}

/** The reading that is being shared, if it is of this path. */
export function sharedReading(path: string): Reading | undefined {
  return current !== undefined && current.path === path ? current : undefined;
}

export function scanOf(path: string, unicode: boolean): Scan {
  return sharedReading(path)?.scanFor(unicode) ?? new Scan(path, unicode && hasSurrogates(path));
}
