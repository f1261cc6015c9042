import { conjuncts } from './json';
import { jsonSchemaOf, kindOf } from './json-schema';
import { keysOfIssue, resultNow, type StandardSchema } from './standard-schema';

/** The names that a `params` schema certainly requires. In doubt a name is left out. */
export function requiredParams(schema: StandardSchema | undefined): string[] {
  const root = schema && jsonSchemaOf(schema, 'input').root;
  if (!root) return [];
  const all = conjuncts(root);
  // A function that runs ahead of the schema may fill in or rename any param.
  if (all.some((each) => kindOf(each) === 'preprocessed')) return [];
  const required = all.flatMap(({ required }) => (required ?? []) as string[]);
  if (required.length === 0) return [];
  // JSON Schema lists a field as required even if it has a fallback, so we run the schema on `{}` to be sure.
  const missed = Array.from(resultNow(schema, {})?.issues ?? [], (issue) => keysOfIssue(issue)[0]);
  return [...new Set(required)].filter((name) => missed.includes(name));
}
