/** Where in the source something was declared. */
export interface Site {
  file: string;
  line: number;
}

/** Captures the call stack, and gives a function that finds the declaration in it. */
export type Locator = () => () => Site | undefined;

// On the global object, since the application may use another copy of this package than the command.
const LOCATOR = Symbol.for('polaris-router.locator');
const shared = globalThis as { [LOCATOR]?: Locator };

/** Only the command calls this, so a server takes no stack traces. */
export function setLocator(locator: Locator): void {
  shared[LOCATOR] = locator;
}

export function siteOfCaller(): ReturnType<Locator> | undefined {
  return shared[LOCATOR]?.();
}
