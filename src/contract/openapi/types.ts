import type { StandardSchema } from '../validate/standard-schema';

/** An object as OpenAPI defines it, in which a Standard Schema may stand for any schema. */
type OpenApiObject = Readonly<Record<string, unknown>>;

/** The fields of OpenAPI's Operation Object. */
export interface OperationFields {
  /** In place of the name from `named`. */
  readonly operationId?: string | undefined;
  readonly summary?: string;
  readonly description?: string;
  readonly tags?: readonly string[];
  readonly deprecated?: boolean;
  /** Leaves the route out of the document. It is still served. */
  readonly hidden?: boolean;
  /** By status. A schema stands for a JSON response, and `null` for one without a body. */
  readonly responses?: Readonly<Record<string | number, StandardSchema | OpenApiObject | null>>;
  /** Each is merged into the parameter with the same `name` and `in`, if the path or `validate` gives one. */
  readonly parameters?: readonly OpenApiObject[];
  /** Merged into the request body that `validate` describes. */
  readonly requestBody?: OpenApiObject;
  readonly security?: readonly Readonly<Record<string, readonly string[]>>[];
  readonly servers?: readonly OpenApiObject[];
  readonly externalDocs?: OpenApiObject;
  readonly callbacks?: OpenApiObject;
  readonly [extension: `x-${string}`]: unknown;
}

/** OpenAPI's Components Object: by kind, such as `schemas` or `securitySchemes`, and then by name. */
type ComponentsByKind = {
  schemas: Record<string, unknown>;
  [kind: string]: Record<string, unknown>;
};

export interface OpenApiOptions {
  /** OpenAPI's Info Object. */
  info: { title: string; version: string; [field: string]: unknown };
  servers?: readonly { url: string; [field: string]: unknown }[] | undefined;
  /** What an operation requires unless it has a `security` of its own. */
  security?: readonly Readonly<Record<string, readonly string[]>>[] | undefined;
  tags?: readonly { name: string; [field: string]: unknown }[] | undefined;
  /** Such as `securitySchemes`. The named schemas of the routes are added to `schemas`. */
  components?: Partial<ComponentsByKind> | undefined;
  /** With `'Input'`, the input side of the schema `Tag` is always named `TagInput`. */
  inputSuffix?: string | undefined;
  /** Called with a line of text for each thing that the document cannot tell. It names the route. */
  onGap?: ((gap: string) => void) | undefined;
}

/** Plain JSON that shares nothing with the router, so it may be changed and added to. */
export interface OpenApiDocument {
  openapi: string;
  info: OpenApiOptions['info'];
  servers?: { url: string; [field: string]: unknown }[];
  security?: Record<string, string[]>[];
  tags?: { name: string; [field: string]: unknown }[];
  /** By path, and then by lower-case method. */
  paths: Record<string, Record<string, Record<string, unknown>>>;
  components?: ComponentsByKind | undefined;
  webhooks?: Record<string, unknown>;
  externalDocs?: { url: string; [field: string]: unknown };
  [extension: `x-${string}`]: unknown;
}
