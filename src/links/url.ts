import type { IncomingMessage } from 'node:http';
import { frameOf, type Frame } from '../dispatch/frame';
import { urlBelow } from '../order/address';
import { countNumbered } from '../order/params';
import { visibleBelow } from '../registry/mounts';
import type { Registry } from '../registry/registry';
import { printable } from '../text/printable';
import type { LooseValues } from '../typing/params';
import { patternOf, targetsNamed, type Target } from './targets';
import { faultInDispatch, faultInText } from './verify';
import { joinPaths, spellings } from './write';

type QueryValue = string | number | boolean | null | undefined;

export interface UrlOptions {
  /** Added as a query string. An array repeats its key, and null or undefined leaves it out. */
  query?: Readonly<Record<string, QueryValue | readonly QueryValue[]>> | undefined;
  /** A request that is in this router. The link then begins as that request's URL does. */
  req?: IncomingMessage | undefined;
}

/** The router from which a name is looked up, and where the request has met it, if there is one. */
interface Start {
  readonly registry: Registry;
  readonly frame: Frame | undefined;
}

export function urlFor(
  registry: Registry,
  name: string,
  values: LooseValues,
  { query, req }: UrlOptions,
): string {
  try {
    for (const start of req ? startsFor(registry, req) : [{ registry, frame: undefined }]) {
      const targets = targetsNamed(start.registry, name);
      if (targets.length > 0) return pathTo(targets, values, start) + toSearch(query ?? {});
    }
    throw new TypeError('no route has that name');
  } catch (error) {
    if (!(error instanceof TypeError || error instanceof URIError)) throw error;
    throw new TypeError(printable(`Cannot link to "${name}": ${error.message}`), { cause: error });
  }
}

/** The router itself, and then each that the request has come through, outwards. */
function startsFor(registry: Registry, req: IncomingMessage): Start[] {
  const starts: Start[] = [];
  for (let frame = frameOf(req); frame; frame = frame.outer) {
    if (starts.length > 0 || frame.mount.registry === registry)
      starts.push({ registry: frame.mount.registry, frame });
  }
  if (starts.length === 0) throw new TypeError('the request is not in this router');
  return starts;
}

function pathTo(targets: readonly Target[], values: LooseValues, start: Start): string {
  const patterns = [...new Set(targets.map(patternOf))];
  if (patterns.length > 1)
    throw new TypeError(`the name is ambiguous, since it stands for ${patterns.join(' and ')}`);
  const target = targets.find(({ method }) => method === 'GET') ?? targets[0]!;
  const { frame } = start;
  const top = frame && outermostThatSees(frame);

  let firstFault: string | undefined;
  for (const spelling of spellings(
    target.layers,
    values,
    countNumbered(frame?.outerParams ?? {}),
  )) {
    const link = joinPaths(frame?.baseUrl ?? '', spelling.path);
    const path = urlBelow(link, top?.baseUrl ?? '');
    const fault =
      faultInText(link) ??
      faultInDispatch(top?.mount.registry ?? start.registry, path, target, spelling);
    if (fault === undefined) return link;
    firstFault ??= fault;
  }
  throw new TypeError(firstFault);
}

/** Rivals can stand in any router above, as far as no stock router comes between. */
function outermostThatSees(frame: Frame): Frame {
  const { outer, mount } = frame;
  const isSeen = mount.via && visibleBelow(mount.via.layer) === mount.registry;
  return isSeen ? outermostThatSees(outer!) : frame;
}

function toSearch(query: NonNullable<UrlOptions['query']>): string {
  const search = new URLSearchParams();
  for (const [key, given] of query instanceof URLSearchParams ? query : Object.entries(query)) {
    for (const value of [given].flat() as unknown[]) {
      if (value === undefined || value === null) continue;
      if (Object(value) === value)
        throw new TypeError(`query value "${key}" must be a string, a number or a boolean`);
      search.append(key, String(value));
    }
  }
  const text = String(search);
  return text && `?${text}`;
}
