export type { ValidationError, ValidationIssue } from './contract/validate/error';
export { validate, type Validator } from './contract/validate/validate';
export type { ContractResponse } from './router/declare/contract-response';
