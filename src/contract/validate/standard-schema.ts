// What we use of Standard Schema and Standard JSON Schema, both in version 1.

import { isThenable } from '../../router/dispatch/invoke';

export interface StandardIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: unknown })[] | undefined;
}

export type StandardResult =
  | { readonly value: unknown; readonly issues?: undefined }
  | { readonly issues: readonly StandardIssue[] };

export type Side = 'input' | 'output';

interface ConverterOptions {
  readonly target: 'draft-2020-12';
  readonly libraryOptions?: Record<string, unknown> | undefined;
}

export interface StandardSchema {
  readonly '~standard': {
    readonly version: 1;
    readonly vendor: string;
    readonly validate: (value: unknown) => StandardResult | PromiseLike<StandardResult>;
    readonly types?: Readonly<Record<Side, unknown>> | undefined;
    readonly jsonSchema?: Readonly<Record<Side, (options: ConverterOptions) => unknown>>;
  };
}

export type OutputOf<Schema> = Schema extends {
  readonly '~standard': { readonly types?: { readonly output: infer Output } | undefined };
}
  ? Output
  : unknown;

export type InputOf<Schema> = Schema extends {
  readonly '~standard': { readonly types?: { readonly input: infer Input } | undefined };
}
  ? Input
  : unknown;

/** A schema may be a function, as ArkType's are. */
export function isSchema(value: unknown): value is StandardSchema {
  return typeof (value as Partial<StandardSchema> | null)?.['~standard']?.validate === 'function';
}

export type Eventually<T> = T | PromiseLike<T>;

/** Goes on at once unless the value is a promise, so that a schema that is not async costs no tick. */
export function andThen<T, U>(
  value: Eventually<T>,
  then: (settled: T) => Eventually<U>,
): Eventually<U> {
  return isThenable(value) ? Promise.resolve(value).then(then) : then(value);
}

/** `try` and `catch` for a step that may be async. */
export function attempt<T>(
  step: () => Eventually<T>,
  recover: (thrown: unknown) => T,
): Eventually<T> {
  try {
    const result = step();
    return isThenable(result) ? Promise.resolve(result).then(undefined, recover) : result;
  } catch (thrown) {
    return recover(thrown);
  }
}

/** The schema's result for a value, or undefined if the schema is async or throws. */
export function resultNow(schema: StandardSchema, value: unknown): StandardResult | undefined {
  const result = attempt<StandardResult | undefined>(
    () => schema['~standard'].validate(value),
    () => undefined,
  );
  return isThenable(result) ? undefined : result;
}

/** The keys that lead to the value that an issue is about. */
export function keysOfIssue({ path }: StandardIssue): unknown[] {
  return Array.from(path ?? [], (step) => (typeof step === 'object' && step ? step.key : step));
}
