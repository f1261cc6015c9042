import type { Registry } from '../../router/registry/registry';
import { Components } from './components';
import { describe } from './describe';
import { endpointsOf } from './endpoints';
import { Gaps } from './gaps';
import { resolveRef, type JsonObject } from './json';
import { UniqueNames } from './names';
import { checkOptions } from './fields';
import { pathsOf } from './paths';
import type { OpenApiDocument, OpenApiOptions, WrittenDocument } from './types';

export type { OpenApiDocument, OpenApiOptions };

/** Throws a TypeError that names the option if one is wrong. */
export function documentOf(registry: Registry, options: OpenApiOptions): WrittenDocument {
  checkOptions(options);
  const { info, servers, security, tags, components: given, inputSuffix, onGap } = options;
  const gaps = new Gaps(onGap);
  const components = new Components(given?.schemas, inputSuffix);
  const paths: OpenApiDocument['paths'] = {};
  const described = pathsOf(endpointsOf(registry, gaps), gaps).flatMap(
    ([path, { names, listings }]) =>
      listings.map((listing) => {
        const [{ route, method }] = listing;
        const gap = (problem: string): void => gaps.note(route, method, problem);
        const { operation, refs } = describe(listing, names, components, gap);
        (paths[path] ??= {})[method.toLowerCase()] = operation;
        return { operation, refs, gap };
      }),
  );
  makeIdsUnique(described.map(({ operation }) => operation));

  const schemas = components.toObject();
  const hasSchemas = Object.keys(schemas).length > 0;
  const document = {
    openapi: '3.1.0',
    info,
    servers,
    security,
    tags,
    paths,
    ...((hasSchemas || given) && { components: { ...given, schemas } }),
  };
  for (const { refs, gap } of described) {
    for (const ref of refs.filter((each) => resolveRef(document, each) === undefined))
      gap(`the $ref "${ref}" in its operation() leads to nothing in the document.`);
  }
  return JSON.parse(JSON.stringify(document)) as WrittenDocument;
}

/** A route with several forms, methods or mounts has one name for several operations. */
function makeIdsUnique(operations: readonly JsonObject[]): void {
  const named = operations.filter(({ operationId }) => operationId !== undefined);
  const ids = new UniqueNames(new Set(named.map(({ operationId }) => operationId as string)));
  for (const operation of named) operation.operationId = ids.take(operation.operationId as string);
}
