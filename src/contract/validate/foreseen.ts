import { isPlainObject, memberOf } from './json';
import type { StandardIssue, StandardSchema } from './standard-schema';

// Zod checks every field even after one has failed, so a second run after decoding would repeat
// each async refinement. To avoid that, we read from Zod's definition which fields must refuse
// text, and decode those before the first run.

interface ZodSchema {
  readonly _zod?: {
    readonly def: {
      readonly type: string;
      readonly coerce?: boolean;
      readonly shape?: Readonly<Record<string, ZodSchema>>;
      readonly element?: ZodSchema;
      readonly innerType?: ZodSchema;
      readonly in?: ZodSchema;
    };
  };
}

const TAKES_NO_TEXT = new Set(['number', 'boolean', 'bigint', 'date', 'array']);
/** These wrappers pass text to their inner schema, and fail if it fails. `catch` does not, so it is left out. */
const HANDS_ON = new Set(['optional', 'nullable', 'default', 'prefault', 'readonly', 'pipe']);

/** Some of the issues that the schema is certain to find, because it would meet text where it takes none. */
export function foreseenIssues(schema: StandardSchema, input: unknown): StandardIssue[] {
  const issues: StandardIssue[] = [];

  function visit(field: ZodSchema | undefined, value: unknown, path: (string | number)[]): void {
    const def = field?._zod?.def;
    if (!def || def.coerce) return;
    if (HANDS_ON.has(def.type)) return visit(def.innerType ?? def.in, value, path);
    if (typeof value === 'string') {
      if (TAKES_NO_TEXT.has(def.type)) issues.push({ message: '', path });
    } else if (Array.isArray(value)) {
      value.forEach((item, i) => visit(def.element, item, [...path, i]));
    } else if (def.shape && isPlainObject(value)) {
      for (const [name, inner] of Object.entries(def.shape))
        visit(inner, memberOf(value, name), [...path, name]);
    }
  }

  visit(schema as ZodSchema, input, []);
  return issues;
}
