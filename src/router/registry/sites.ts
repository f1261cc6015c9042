/** Where in the source something was declared. */
export interface Site {
  /** The nearest line of the application's own code. Both are missing if none of it is on the stack. */
  file?: string;
  line?: number;
  /** The declaring line inside an installed package, if a package made the declaration. */
  dependency?: { file: string; line: number };
}

/**
 * How the `polaris-router` command learns of declarations while it runs an application. The two may
 * use different releases of this package, so the members must keep their names and meanings.
 */
export interface CommandHook {
  /** Captures the call stack, and gives a function that finds the declaration in it. */
  locate(): () => Site | undefined;
  /** A pattern was refused. The application may catch the error, and then lacks routes. */
  noteRefusal(error: unknown): void;
  /** `express.Router()` has returned a router of ours. Optional, since older commands lack it. */
  noteRouter?(router: object): void;
}

// The hook is on the global object, where every copy of this package finds it. The key must not change.
const HOOK = Symbol.for('polaris-router.witness');
const shared = globalThis as { [HOOK]?: CommandHook };

export function setCommandHook(hook: CommandHook): void {
  shared[HOOK] = hook;
}

/** Undefined in a running server, which therefore takes no stack traces. */
export function commandHook(): CommandHook | undefined {
  return shared[HOOK];
}
