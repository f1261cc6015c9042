import type { JsonObject } from './json';
import type { Side } from './standard-schema';

// Each library's converter throws, or writes nothing, when it meets a date, a file or a transform.
// These options make it go on, and leave a note on the field for `jsonSchemaOf` to collect.

/** What a schema expects of a field, or does to it, in the cases that JSON Schema cannot express. */
export type FieldKind = 'date' | 'bigint' | 'coerced' | 'preprocessed';

/** The note that holds a field's `FieldKind`. */
export const KIND = 'x-polaris-kind';
/** The note that says why a field has no JSON Schema. */
export const CAUSE = 'x-polaris-cause';

/** The `libraryOptions` for a vendor's `~standard.jsonSchema`. Joi needs none. */
export function libraryOptionsFor(vendor: string, side: Side): JsonObject | undefined {
  if (vendor === 'zod') return zodOptions(side);
  if (vendor === 'valibot') return valibotOptions(side);
  return vendor === 'arktype' ? arkTypeOptions(side) : undefined;
}

/** The JSON Schema for a type or class of JavaScript that has a form in a request or a response. */
function standIn(type: string | undefined, side: Side): JsonObject | undefined {
  switch (type?.toLowerCase()) {
    case 'date':
      return { type: 'string', format: 'date-time', [KIND]: 'date' };
    case 'file':
    case 'blob':
      return { type: 'string', format: 'binary' };
    case 'bigint':
      // `res.json` throws on a bigint, unless the app's `json replacer` gives it a form of its own.
      return side === 'input' ? { type: 'integer', [KIND]: 'bigint' } : undefined;
    default:
      return undefined;
  }
}

interface ZodSchema {
  readonly _zod: {
    readonly def: { type: string; coerce?: boolean; in?: ZodSchema; values?: unknown[] };
    readonly bag?: { readonly Class?: { readonly name: string } };
  };
}

function zodOptions(side: Side): JsonObject {
  return {
    unrepresentable: ({ message }: { message: string }) => ({ [CAUSE]: message }),
    override({ zodSchema, jsonSchema }: { zodSchema: ZodSchema; jsonSchema: JsonObject }): void {
      const { def, bag } = zodSchema._zod;
      const type = def.type === 'literal' ? typeof def.values?.[0] : def.type;
      // What the user has written with `.meta()` wins over the stand-in.
      Object.assign(jsonSchema, { ...standIn(bag?.Class?.name ?? type, side), ...jsonSchema });
      if (side === 'output') return;
      if (def.coerce) jsonSchema[KIND] = 'coerced';
      if (def.in?._zod.def.type === 'transform') jsonSchema[KIND] ??= 'preprocessed';
    },
  };
}

interface ValibotContext {
  readonly valibotSchema: { type: string; class?: { name: string }; literal?: unknown };
  readonly valibotAction: { type: string; kind: string };
  readonly jsonSchema: JsonObject;
  readonly errors?: readonly string[];
}

/** Valibot's transformations whose result has the type of their input. */
const KEEPS_TYPE =
  /^(?:trim.*|to_.*_(?:case|value)|normalize|brand|flavor|readonly|(?:filter|sort)_items)$/;

function valibotOptions(side: Side): JsonObject {
  return {
    errorMode: 'ignore',
    overrideSchema({ valibotSchema, jsonSchema, errors }: ValibotContext) {
      if (!errors) return undefined;
      const { type, class: instanceOf, literal } = valibotSchema;
      const name = instanceOf?.name ?? (type === 'literal' ? typeof literal : type);
      return standIn(name, side) ?? { ...jsonSchema, [CAUSE]: errors[0] };
    },
    overrideAction({ valibotAction: { kind, type }, errors }: ValibotContext) {
      if (!errors || kind !== 'transformation' || KEEPS_TYPE.test(type)) return undefined;
      if (side === 'input') return undefined;
      const result = /^(?:to|parse)_(.*)/.exec(type)?.[1] ?? '';
      if (['string', 'number', 'boolean'].includes(result)) return { type: result };
      return standIn(result, side) ?? { [CAUSE]: errors[0] };
    },
  };
}

function arkTypeOptions(side: Side): JsonObject {
  const written = (base: JsonObject, type: string): JsonObject => ({
    ...(standIn(type, side) ?? { [CAUSE]: `${type} cannot be represented in JSON Schema` }),
    ...base,
  });
  type Context = { base: JsonObject; proto: { name: string }; domain: string; unit: unknown };
  return {
    fallback: {
      date: ({ base }: Context) => written(base, 'Date'),
      proto: ({ base, proto }: Context) => written(base, proto.name),
      domain: ({ base, domain }: Context) => written(base, domain),
      unit: ({ base, unit }: Context) => written(base, typeof unit),
      predicate: ({ base }: Context) => base,
    },
  };
}
