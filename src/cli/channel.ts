import type { ModuleCommand } from './command';

// What passes between the command and the child process in which the module runs.

/** Holds the job, as JSON. */
export const JOB_VARIABLE = 'POLARIS_ROUTER_JOB';
/** Takes the outcome, serialized by `node:v8`. Node's IPC would show the module a `process.send`. */
export const OUTCOME_FD = 3;

export interface Job {
  readonly command: ModuleCommand;
  readonly file: string;
  readonly isMain: boolean;
}

export type Outcome =
  | { readonly kind: 'answer'; readonly answer: unknown }
  | { readonly kind: 'failure'; readonly lines: readonly string[] }
  | { readonly kind: 'run-as-main' };
