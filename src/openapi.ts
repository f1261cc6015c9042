export { openapi } from './contract/openapi/document';
export { operation } from './contract/openapi/operation';
export type { OpenApiDocument, OpenApiOptions, OperationFields } from './contract/openapi/types';
