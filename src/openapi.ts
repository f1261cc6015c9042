export type { OpenApiDocument, OpenApiOptions } from './openapi/document';
export { openapi } from './openapi/openapi';
export { operation, type OperationFields } from './openapi/operation';
