export type { OpenApiDocument, OpenApiOptions } from './contract/openapi/document';
export { openapi } from './contract/openapi/openapi';
export { operation, type OperationFields } from './contract/openapi/operation';
