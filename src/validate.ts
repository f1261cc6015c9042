export type { ValidationError, ValidationIssue } from './contract/validate/error';
export { validate, type Validator } from './contract/validate/validate';
