/** Where in the source something was declared. */
export interface Site {
  /** The nearest line of the application's own code. Both are missing if none of it is on the stack. */
  file?: string;
  line?: number;
  /** The declaring line inside an installed package, if a package made the declaration. */
  dependency?: { file: string; line: number };
}

/**
 * Takes notes for the command while that runs an application. The command and the application may
 * use different releases of this package, so the members must keep their names and meanings.
 */
export interface CommandHook {
  /** Captures the call stack, and gives a function that finds the declaration in it. */
  locate(): () => Site | undefined;
  /** A pattern was refused. The application may catch the error, and then lacks routes. */
  noteRefusal(error: unknown): void;
  /** `express.Router()` has given a router of ours. The command of an earlier release lacks this. */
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
