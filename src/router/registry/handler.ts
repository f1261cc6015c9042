export type Handler = (...args: unknown[]) => unknown;

// Registered symbols, so that a mark made by another copy of the package still counts.
/** On what `guard()` gives: the function that it wraps. */
export const GUARDS = Symbol.for('polaris-router.guards');
/** On the wrapper that a contract puts around a handler: the handler. */
export const WRAPS = Symbol.for('polaris-router.wraps');
/** On what `named()` gives: the name. */
export const NAMES = Symbol.for('polaris-router.names');
/** On what `operation()` gives: its fields. The router stores them for `openapi`. */
export const DESCRIBES = Symbol.for('polaris-router.describes');
/** On what `validate()` gives: a function that lists the params that the schema requires. */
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

/**
 * Whether a function comes from `named()` or `operation()`. Such a note describes its route, and is
 * taken out of the route's handlers.
 */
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

/**
 * Gives a wrapper the name and length of the handler that it calls. Express knows an error handler
 * by its length, and monitoring agents report the name.
 */
export function disguisedAs({ name, length }: Handler, wrapper: Handler): Marked {
  return Object.defineProperties(wrapper, { name: { value: name }, length: { value: length } });
}
