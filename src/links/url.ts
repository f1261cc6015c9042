import type { IncomingMessage } from 'node:http';
import { LEFT_OUT } from '../router/registry/mounts';
import type { Registry } from '../router/registry/registry';
import { printable } from '../pattern/printable';
import type { LooseValues } from '../pattern/typing/params';
import { basePrefix } from './base';
import { escapeValue } from './escape';
import { joinParts } from './parts';
import { toSearch, type Query } from './query';
import { mountsOfRequest, type MountedRouter } from './request-mounts';
import { spellings } from './spellings';
import { patternOfTarget, targetsNamed, type Target } from './targets';
import { faultIn } from './verify';

/** What `url` takes. */
export interface LinkOptions {
  /** Added as a query string. An array repeats its key, and null or undefined leaves it out. */
  query?: Query | undefined;
  /** The fragment, without its `#`. It is escaped. */
  hash?: string | undefined;
  /** Put in front: a path such as `/app`, or a URL such as `https://example.com/app`. */
  base?: string | undefined;
  /** The request being handled. Mounts then have its values, unless others are given. */
  req?: IncomingMessage | undefined;
}

type FlatValue = string | number | boolean | null | undefined;

/** `LinkOptions` with a flat object for `query`, so that a program can also read and spread the query. */
export interface UrlOptions extends LinkOptions {
  query?: Readonly<Record<string, FlatValue | readonly FlatValue[]>> | undefined;
}

export function urlFor(
  registry: Registry,
  name: string,
  values: LooseValues,
  { query, hash, base, req }: LinkOptions,
): string {
  try {
    const path = pathTo(registry, name, values, req);
    return basePrefix(base) + path + toSearch(query, req) + toFragment(hash);
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof URIError)) throw error;
    throw new TypeError(printable(`Cannot link to "${name}": ${error.message}`), { cause: error });
  }
}

function pathTo(
  registry: Registry,
  name: string,
  values: LooseValues,
  req: IncomingMessage | undefined,
): string {
  const { routers, mounts } = req
    ? mountsOfRequest(req)
    : { routers: [{ registry, above: [], numbered: 0 }], mounts: [] };
  const [start, { layers, method }] = findTarget(registry, name, routers);
  let firstFault: string | undefined;
  for (const spelling of spellings(start, layers, values, mounts)) {
    const fault = faultIn(spelling, method);
    if (fault === undefined) return joinParts(spelling);
    firstFault ??= fault;
  }
  throw new TypeError(firstFault);
}

/**
 * Looks for the name in `registry`, and then in each router above it that the request came through.
 * If the request is not in `registry`, only the routes in or below `registry` count, and `registry`
 * must be mounted below a router that the request is in.
 */
function findTarget(
  registry: Registry,
  name: string,
  routers: readonly MountedRouter[],
): [MountedRouter, Target] {
  const at = routers.findIndex((each) => each.registry === registry);
  let note = '';
  for (const start of routers.slice(Math.max(at, 0))) {
    const found = targetsNamed(start.registry, name);
    if (!found.isComplete)
      note = `. ${LEFT_OUT}, so the longest chains of mounts were not searched`;
    const targets = found.targets.filter(
      ({ layers }) => at >= 0 || layers.some((each) => each.registry === registry),
    );
    const patterns = [...new Set(targets.map(patternOfTarget))];
    if (patterns.length > 1)
      throw new TypeError(
        `the name is ambiguous, since it stands for ${patterns.join(' and ')}${note}. Give each route its own name or, for a router that is mounted twice, pass { req }`,
      );
    const target = targets.find(({ method }) => method === 'GET') ?? targets[0];
    if (target) return [start, target];
  }
  throw new TypeError(
    at < 0
      ? `the request is not in this router${note}. Leave out req, or call url on a router that the request came through`
      : `no route has that name${note}. Check the spelling, and that the route has named() and is in this router or in one mounted on it`,
  );
}

function toFragment(hash: unknown = ''): string {
  if (typeof hash !== 'string') throw new TypeError('hash must be a string');
  return hash && `#${escapeValue('hash', hash)}`;
}
