import type { IncomingMessage } from 'node:http';
import { stateOf, type Frame } from '../router/dispatch/frame';
import type { Params } from '../pattern/match/params';
import type { Match } from '../router/order/match';
import { countNumbered } from '../router/order/params';
import { visibleBelow } from '../router/registry/mounts';
import type { Registry } from '../router/registry/registry';
import type { Pattern } from '../router/table/pattern';
import { stockMountParams } from '../express/stock-search';
import type { RouterLayer } from './targets';
import { outermostRouterOf } from '../express/app-router';
import { paramNamesOf } from '../router/registry/layer';

// This is the only file of links that reads what dispatch keeps about a request.

interface Prefix {
  /** The mount's piece of `req.baseUrl`, exactly as in the request. */
  readonly text: string;
  /** Has a key for each parameter that is known, with or without a value. */
  readonly params: Params;
}

/** A `use` layer of ours that a request has come through. */
export interface OwnMount extends Prefix {
  readonly owner: RouterLayer;
  /** The pattern that matched, which may be one member of an array. */
  readonly pattern: Pattern;
  /** How many numbered params its router was handed. */
  readonly numbered: number;
}

/** The stock routers, apps and wrappers directly above one of our routers, taken as a single mount. */
export interface StockMount extends Prefix {
  readonly owner?: undefined;
  /**
   * The params that `text` would give as this mount's prefix. Undefined unless `text` is known to
   * lead to the same router.
   */
  read(text: string): Params | undefined;
}

export type RequestMount = OwnMount | StockMount;

/** A router, and how a request came to it. */
export interface MountedRouter {
  readonly registry: Registry;
  /** Outermost first. */
  readonly above: readonly RequestMount[];
  /** How many numbered params it was handed. */
  readonly numbered: number;
}

/** Our routers that a request is in, innermost first, and all its mounts, outermost first. */
export function mountsOfRequest(req: IncomingMessage): {
  routers: MountedRouter[];
  mounts: RequestMount[];
} {
  const innermost = stateOf(req).frame;
  const routers = innermost ? routersUpFrom(innermost) : [];
  const mounts = [...(routers[0]?.above ?? [])];
  // If middleware is running, its own mount path is a part of `req.baseUrl` too.
  if (innermost?.running && !innermost.running.layer.route)
    mounts.push(ownMount(innermost.running, innermost));
  return { routers, mounts };
}

function routersUpFrom(frame: Frame): MountedRouter[] {
  const outer = frame.outer ? routersUpFrom(frame.outer) : [];
  const above = mountsAbove(frame, outer[0]?.above ?? []);
  return [{ registry: frame.mount.registry, above, numbered: numberedIn(frame) }, ...outer];
}

function mountsAbove(frame: Frame, known: readonly RequestMount[]): RequestMount[] {
  const { outer, baseUrl } = frame;
  const { via, registry } = frame.mount;
  const own = outer && via && !via.layer.route ? ownMount(via, outer) : undefined;
  const mounts = own ? [...known, own] : [...known];
  const start = mounts.map(({ text }) => text).join('');
  // The application has changed `req.baseUrl`, so the known mounts no longer explain it.
  if (!baseUrl.startsWith(start)) return [stockMount(frame, baseUrl, undefined, [])];
  const rest = baseUrl.slice(start.length);
  if (own && !rest && visibleBelow(own.owner.layer) === registry) return mounts;
  const handle = outer ? own?.owner.layer.untraced : outermostRouterOf(frame.req);
  return [...mounts, stockMount(frame, rest, handle, mounts)];
}

function ownMount({ layer, hit, mount: { registry, path } }: Match, frame: Frame): OwnMount {
  const unset = Object.fromEntries(paramNamesOf(layer).map((name) => [name, undefined]));
  return {
    text: hit.prefixOf(path!).replace(/\/$/, ''),
    params: { ...unset, ...hit.paramsOf(path!) },
    owner: { registry, layer },
    pattern: layer.patterns[hit.member]!,
    numbered: numberedIn(frame),
  };
}

function stockMount(
  { mount, outerParams }: Frame,
  text: string,
  handle: object | undefined,
  above: readonly RequestMount[],
): StockMount {
  const read = (prefix: string): Params | undefined =>
    stockMountParams(handle, prefix, mount.registry);
  // Behind a sub-app or a wrapper, the mount's params can be read only from `req.params`. That may
  // also hold the params of the mounts above, which are filtered out.
  const handed = Object.entries(text ? (outerParams ?? {}) : {}).filter(
    ([name, value]) => !above.some(({ params }) => params[name] === value),
  );
  return { text, params: read(text) ?? Object.fromEntries(handed), read };
}

function numberedIn({ outerParams }: Frame): number {
  return countNumbered(outerParams ?? {});
}
