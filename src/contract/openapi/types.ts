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

/** The setter lets `document.components = { ...document.components, securitySchemes }` compile. */
export type WrittenDocument = Omit<OpenApiDocument, 'components'> & {
  get components(): ComponentsByKind | undefined;
  set components(components: Partial<ComponentsByKind> | undefined);
};
