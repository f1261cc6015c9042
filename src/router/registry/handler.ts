export type Handler = (...args: unknown[]) => unknown;

// Registered symbols, so that a mark made by another copy of the package still counts.
/** On what `guard()` gives: the function that it wraps. */
export const GUARDS = Symbol.for('polaris-router.guards');
/** On the wrapper that a contract puts around a handler: the handler. */
export const WRAPS = Symbol.for('polaris-router.wraps');
/** On what `named()` gives: the name. */
export const NAMES = Symbol.for('polaris-router.names');
/** On what `operation()` gives: its fields, which the router only keeps. */
export const DESCRIBES = Symbol.for('polaris-router.describes');
/** On what `validate()` gives: a function that lists the params without which it refuses every request. */
export const NEEDS_PARAMS = Symbol.for('polaris-router.needs-params');

/** The fields of an `operation` in a `use` that also hold for routes outside its router. */
export const FIELDS_BEYOND_ROUTER: readonly string[] = ['security', 'parameters', 'responses'];

export type Marked = Handler & {
  [GUARDS]?: Handler;
  [WRAPS]?: Handler;
  [NAMES]?: string;
  [DESCRIBES]?: object;
  [NEEDS_PARAMS]?: () => string[];
};

/** Whether it only says something about its route, and is taken out of the handlers. */
export function isNote(handle: Marked): boolean {
  return handle[NAMES] !== undefined || handle[DESCRIBES] !== undefined;
}

export function nameOf(handle: Handler): string {
  return handle.name || '<anonymous>';
}

/** The function that the user wrote, through `guard()` and a contract's `handle()`. */
export function unwrapped(handle: Marked): Handler {
  return handle[GUARDS] ?? handle[WRAPS] ?? handle;
}

/** Gives a wrapper the name and length of the handler that it calls, by which Express and agents tell handlers. */
export function disguisedAs({ name, length }: Handler, wrapper: Handler): Marked {
  return Object.defineProperties(wrapper, { name: { value: name }, length: { value: length } });
}
