export type { ValidationError, ValidationIssue } from './validate/error';
export { validate, type Validator } from './validate/validate';
