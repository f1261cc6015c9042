/** Where in the source something was declared. */
export interface Site {
  file: string;
  line: number;
}

/** The command, while it runs an application. */
export interface Witness {
  /** Captures the call stack, and gives a function that finds the declaration in it. */
  locate(): () => Site | undefined;
  /** A pattern was refused. The application may catch the error, and then lacks routes. */
  noteRefusal(error: unknown): void;
  /** `express.Router()` has given a router of ours. The command of an earlier release lacks this. */
  noteRouter?(router: object): void;
}

// On the global object, since the application may use another copy of this package than the command.
const WITNESS = Symbol.for('polaris-router.witness');
const shared = globalThis as { [WITNESS]?: Witness };

export function setWitness(given: Witness): void {
  shared[WITNESS] = given;
}

/** A server has none, and so takes no stack traces. */
export function witness(): Witness | undefined {
  return shared[WITNESS];
}
