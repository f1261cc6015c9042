import type { Application, Router } from 'express';
import { registryBehind } from '../../router/registry/mounts';
import type { Registry } from '../../router/registry/registry';
import { resolveRef, type JsonObject } from '../validate/json';
import { Components } from './components';
import { operationObjectOf } from './describe';
import { endpointsOf } from './endpoints';
import { checkOptions } from './fields';
import { Gaps, type GapReporter } from './gaps';
import { mapValues } from './json-schema';
import { UniqueNames, sortedByKey } from './names';
import { pathsOf } from './paths';
import type { OpenApiDocument, OpenApiOptions } from './types';
import { SchemaWriter } from './writer';

export type { OpenApiDocument, OpenApiOptions };

/**
 * The setter lets `document.components = { ...document.components, securitySchemes }` compile. The
 * type is not exported, so that a user's declaration files spell it out and need no import of it.
 */
type WrittenDocument = Omit<OpenApiDocument, 'components'> & {
  get components(): OpenApiDocument['components'];
  set components(components: OpenApiOptions['components']);
};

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

/** Throws a TypeError that names the option if one is wrong. */
export function documentOf(registry: Registry, options: OpenApiOptions): WrittenDocument {
  checkOptions(options);
  const { info, servers, security, tags, inputSuffix, onGap } = options;
  const gaps = new Gaps(onGap);
  const components = new Components(Object.keys(options.components?.schemas ?? {}), inputSuffix);
  const writers: SchemaWriter[] = [];
  const writerFor = (gap: GapReporter): SchemaWriter => {
    writers.push(new SchemaWriter(components, gap));
    return writers.at(-1)!;
  };

  const ownWriter = writerFor((problem) => gaps.report(`option components: ${problem}`));
  const given = mapValues(options.components ?? {}, (byName, kind) => {
    const side = kind === 'parameters' || kind === 'requestBodies' ? 'input' : 'output';
    return ownWriter.write(byName, side, `its ${kind}`);
  });
  const base = { openapi: '3.1.0', info, servers, security, tags, paths: {}, components: given };

  const paths: OpenApiDocument['paths'] = base.paths;
  for (const [path, { names, listings }] of pathsOf(endpointsOf(registry, gaps), gaps)) {
    for (const listing of listings) {
      const [{ route, method }] = listing;
      const writer = writerFor((problem) => gaps.note(route, method, problem));
      (paths[path] ??= {})[method.toLowerCase()] = operationObjectOf(listing, names, writer, base);
    }
  }
  makeIdsUnique(Object.values(paths).flatMap((item) => Object.values(item)));

  const schemas = sortedByKey([...Object.entries(given.schemas ?? {}), ...components.schemas]);
  const hasComponents = schemas.length > 0 || options.components !== undefined;
  const document = {
    ...base,
    components: hasComponents ? { ...given, schemas: Object.fromEntries(schemas) } : undefined,
  };
  for (const { refs, gap } of writers) {
    for (const ref of refs.filter((each) => resolveRef(document, each) === undefined))
      gap(
        `the $ref "${ref}" leads to nothing in the document. Add its target to the option components.`,
      );
  }
  return JSON.parse(JSON.stringify(document)) as WrittenDocument;
}

/** A route with several forms, methods or mounts gives several operations, and their ids must differ. */
function makeIdsUnique(operations: readonly JsonObject[]): void {
  const named = operations.filter(({ operationId }) => operationId !== undefined);
  const ids = new UniqueNames(new Set(named.map(({ operationId }) => operationId as string)));
  for (const operation of named) operation.operationId = ids.take(operation.operationId as string);
}
