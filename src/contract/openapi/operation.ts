import { DESCRIBES } from '../../router/registry/handler';
import { checkFields } from './fields';
import type { OperationFields } from './types';

/**
 * Describes a route for `openapi`. On a route it is taken out of the handlers. In a `use` it is
 * middleware that only calls `next`, and describes the routes that it covers.
 */
export function operation(
  fields: OperationFields,
): (req: unknown, res: unknown, next: () => void) => void {
  checkFields(fields);
  const given = Object.entries(fields).filter(([, value]) => value !== undefined);
  // In a `use`, `explain` and monitoring agents show this function's name.
  const describeRoutes = (_req: unknown, _res: unknown, next: () => void): void => next();
  return Object.assign(describeRoutes, { [DESCRIBES]: Object.fromEntries(given) });
}
