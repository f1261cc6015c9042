import type { Application, Router } from 'express';
import { registryBehind } from '../../router/registry/mounts';
import { documentOf } from './document';
import type { OpenApiOptions, WrittenDocument } from './types';

/** The OpenAPI 3.1 document of a polaris router or an adopted app, from the table that dispatches. */
export function openapi(router: Router | Application, options: OpenApiOptions): WrittenDocument {
  const registry = registryBehind(router);
  if (!registry) {
    throw new TypeError(
      'openapi takes a polaris router or an adopted app. For a stock app, run polaris-router openapi MODULE.',
    );
  }
  return documentOf(registry, options);
}
