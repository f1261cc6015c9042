import type { Application, Router } from 'express';
import { registryBehind } from '../../router/registry/mounts';
import { printable } from '../../pattern/printable';
import { documentOf, type OpenApiDocument, type OpenApiOptions } from './document';

/** The OpenAPI 3.1 document of a polaris router or an adopted app, from the table that dispatches. */
export function openapi(router: Router | Application, options: OpenApiOptions): OpenApiDocument {
  const registry = registryBehind(router);
  if (!registry) {
    throw new TypeError(
      'openapi takes a polaris router or an adopted app. For a stock app, run polaris-router openapi MODULE.',
    );
  }
  const { info, onGap, ...others }: Partial<OpenApiOptions> = options ?? {};
  if (typeof info?.title !== 'string' || typeof info.version !== 'string')
    throw new TypeError('option info must have a title and a version, both strings');
  if (onGap !== undefined && typeof onGap !== 'function')
    throw new TypeError('option onGap must be a function');
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) {
    throw new TypeError(
      `openapi has no option "${printable(unknown)}". Add other fields to the document that it returns.`,
    );
  }
  return documentOf(registry, { info, onGap });
}
