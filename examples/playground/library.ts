import type { Router, guard } from 'polaris-router';

export interface Library {
  readonly Router: typeof Router;
  readonly guard: typeof guard;
}

/** What the library uses of Node's globals. */
interface Globals {
  readonly process: { emitWarning(message: string): void };
  readonly Buffer: { byteLength(text: string): number };
  setImmediate(callback: (...args: unknown[]) => void, ...args: unknown[]): void;
}

/**
 * Gives a new copy of the library at each call, as a new process would have. The page needs that
 * because a copy gives each warning only once.
 */
export type LoadLibrary = (globals: Globals) => Library;

export function browserGlobals(emitWarning: (message: string) => void): Globals {
  return {
    process: { emitWarning },
    Buffer: { byteLength: (text) => new TextEncoder().encode(text).length },
    // With microtasks, a request has ended before the browser handles the next key.
    setImmediate: (callback, ...args) => queueMicrotask(() => callback(...args)),
  };
}
