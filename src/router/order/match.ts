import { NO_MOUNTS, type JoinedMounts } from '../../pattern/rank/joined';
import { compareRanks, type Rank } from '../../pattern/rank/rank';
import type { Layer, LayerHit } from '../registry/layer';
import { tagOf } from '../registry/methods';
import { MAX_MOUNT_DEPTH, visibleBelow } from '../registry/mounts';
import { declarations, type LayerTable, type Registry } from '../registry/registry';
import type { Rules } from '../registry/settings';
import { joinPatterns } from '../../pattern/syntax/join';
import { UNUSUAL, originOf, pathOf, queryLengthOf, urlBelow } from './address';
import type { Contender } from './order';
import type { Pattern } from '../table/pattern';

// One request's view of the routers is a tree: a mount has matches, and a match may lead to a mount.
// A router is "ranked" if `acrossMounts` orders its layers together with those of the router above.

/**
 * A value that `declarations.count` never has. Setting a root's `declarationCount` to it forces a
 * new plan at the next step.
 */
export const STALE = -1;

/** Is told of each change that may have carried a request past a check. */
export interface OrderListener {
  reordered(ordered: readonly Match[]): void;
  rewritten(rewriter: Match, root: Mount, method: string): void;
}

/** The matches that a request has yet to meet, in running order, in a router and in those ranked with it. */
export interface Plan {
  /** The methods of the routes that an OPTIONS request has gone past. */
  offered: string[] | undefined;
  /** Whether a route in one of the routers is known to serve the method, which rules out a 405. */
  isServed: boolean;
  /** The matches that have yet to run. An answer to OPTIONS lists their methods too. */
  readonly remaining: Match[];
  /** Replaces what is left of the plan. `declared` is in the order of declaration. */
  arrange(declared: readonly Match[], listener: OrderListener): void;
  /** Moves `mount` on to its next match. */
  next(mount: Mount): LayerHit | undefined;
}

/** One router, at one mount path, as one request meets it. */
export class Mount {
  /** The outermost of the mounts that are ranked together with this one. */
  root: Mount = this;
  /** The mount path as it matched, which `via` takes off the URL. */
  prefix = '';
  url: string;
  path: string | undefined;
  queryLength: number;
  origin: string;
  /** The table is held from the start, so that `remove` does not reach a request in flight. */
  table: LayerTable;
  /** Set only for the sample requests of `check` and `openapi`, which narrow the tables that they look in. */
  tableOf: ((mount: Mount) => LayerTable) | undefined = undefined;

  /** The table's hits for the path, and how many of them the request has met without a plan. */
  hits: readonly LayerHit[] | undefined = undefined;
  walked = 0;
  isEntered = false;
  /** Whether the request left this ranked router early, as by `next('router')`, and may not return. */
  isClosed = false;
  /** The index of the layer that the request has met last. */
  current = -1;
  /** The match for that layer, if one has been needed. */
  match: Match | undefined = undefined;
  /** Only layers declared after this index may still run. */
  floor = -1;
  /** The last match that has run. Its `previous` leads back to the others. */
  last: Match | undefined = undefined;
  /**
   * The ranked router below this mount in which a rewrite or an error happened. As in Express, the
   * request stays in that router even if its mount path no longer matches.
   */
  pinned: Mount | undefined = undefined;
  /** The mount's `Frame`, which only dispatch reads. */
  frame: unknown = undefined;

  // Only a root uses these: the plan, if any, and the facts that the order was worked out for. A
  // change in one of those facts, or in the URL, calls for a new plan.
  plan: Plan | undefined = undefined;
  method = '';
  isFailing = false;
  declarationCount = declarations.count;

  constructor(
    readonly registry: Registry,
    readonly rules: Rules,
    url: string,
    /** The layer of the router above through which the request came here. */
    public via?: Match,
    queryLength = queryLengthOf(url),
  ) {
    this.table = registry.table;
    this.url = url;
    this.queryLength = queryLength;
    this.path = pathOf(url, queryLength);
    this.origin = queryLength === UNUSUAL ? originOf(url) : '';
  }

  get parent(): Mount | undefined {
    return this.via?.mount;
  }

  /** This mount and all those above it, innermost first. Unlike `chainTo`, it goes on past wrappers. */
  get lineage(): Mount[] {
    const mounts: Mount[] = [this];
    for (let at = this.parent; at; at = at.parent) mounts.push(at);
    return mounts;
  }

  /**
   * The query's length for a router below, which spares that router the test of the URL. Undefined
   * if the URL is `UNUSUAL` or has an origin.
   */
  get queryLengthBelow(): number | undefined {
    return this.queryLength === UNUSUAL || this.origin !== '' ? undefined : this.queryLength;
  }

  noteRun(match: Match): void {
    match.previous = this.last;
    this.last = match;
  }

  /** Takes a ranked router out of its root's order. A handler that still runs in it goes on with a new plan. */
  close(): void {
    this.isClosed = true;
    this.method = this.root.method;
    this.isFailing = this.root.isFailing;
    this.declarationCount = STALE;
  }

  narrow(tableOf: (mount: Mount) => LayerTable): void {
    this.tableOf = tableOf;
    this.table = tableOf(this);
  }

  locate(url: string): void {
    this.url = url;
    this.queryLength = queryLengthOf(url);
    this.path = pathOf(url, this.queryLength);
  }
}

/** A hit as one request meets it in one mount. It is made only to rank a layer, or to tell where a request is. */
export class Match implements Contender {
  readonly layer: Layer;
  /**
   * Set if the layer mounts a ranked router: that router's mount. In a list of matches, the inner
   * mount's matches follow this match.
   */
  inner: Mount | undefined = undefined;
  /** A layer is a guard by its declaration, by the option `guards`, or by `inferGuards` if it `looksLikeGuard`. */
  isGuard: boolean;
  looksLikeGuard = false;
  /** Whether the layer only leads into a ranked router, or is a route that does not serve the method. */
  isPassive: boolean;
  /** The match that ran before this one in the same mount. */
  previous: Match | undefined = undefined;
  private knownRank: Rank | undefined = undefined;

  constructor(
    readonly mount: Mount,
    readonly hit: LayerHit,
    readonly method: string,
    tag = tagOf(method),
    /** Its place in the order of declaration, in a list of matches that are ranked together. */
    public position = 0,
  ) {
    const layer = (this.layer = hit.owner);
    this.isPassive = !layer.serves(method, tag);
    this.isGuard = this.isPassive || layer.isGuard(method, tag);
  }

  /** The mount that this `use` layer leads to. */
  below(registry: Registry, rules: Rules): Mount {
    const { url, path, origin, queryLengthBelow } = this.mount;
    const prefix = this.hit.prefixOf(path!);
    const inner = new Mount(registry, rules, urlBelow(url, prefix, origin), this, queryLengthBelow);
    inner.prefix = prefix;
    if (this.mount.tableOf !== undefined) inner.narrow(this.mount.tableOf);
    return inner;
  }

  /** Makes this match the way into a router that is ranked together with it. */
  leadTo(inner: Mount): void {
    this.inner = inner;
    this.isPassive = true;
    inner.root = this.mount.root;
  }

  get rank(): Rank {
    return (this.knownRank ??= rankFrom(this.mount.root, this));
  }

  get standsIn(): boolean {
    return this.layer.standsIn(this.method);
  }

  /** The pattern that matched, joined to its mounts. */
  get pattern(): string {
    return joinPatterns(joinedMountsOf(this), this.hit.source);
  }

  /** All the layer's patterns, joined to its mounts. */
  get name(): string {
    return this.layer.patternsBelow(joinedMountsOf(this)).join(',');
  }
}

/**
 * The `use` layers that lead to a match, outermost first, and then the match itself. The chain
 * begins below the nearest wrapper, which is a function that we cannot see into and that calls a
 * router.
 */
export function chainTo(match: Match): Match[] {
  const chain = [match];
  for (
    let { mount } = match;
    mount.via && chain.length <= 2 * MAX_MOUNT_DEPTH;
    mount = mount.via.mount
  ) {
    if (mount === mount.root && visibleBelow(mount.via.layer) !== mount.registry) break;
    chain.push(mount.via);
  }
  return chain.reverse();
}

/** The mounts that a match is in, outermost first. */
export function mountsAround(match: Match): Mount[] {
  return chainTo(match).map(({ mount }) => mount);
}

/** The patterns of the `use` layers that lead to a match, outermost first. */
export function patternsAbove(match: Match): Pattern[] {
  return chainTo(match)
    .slice(0, -1)
    .map(({ hit }) => hit.pattern);
}

function joinedMountsOf(match: Match): string {
  return patternsAbove(match).reduce((outer, { source }) => joinPatterns(outer, source), '');
}

/** The rank of a match's pattern when joined to its mounts below `top`, or to all its mounts if `top` is undefined. */
export function rankFrom(top: Mount | undefined, { mount, hit }: Match): Rank {
  return hit.rankBelow(mountsAbove(mount, top));
}

function mountsAbove(mount: Mount, top: Mount | undefined): JoinedMounts {
  const { via } = mount;
  return via && mount !== top ? mountsAbove(via.mount, top).below(via.hit.form) : NO_MOUNTS;
}

/** Whether `a` is the more specific, seen from `top`. */
export function outranks(a: Match, b: Match, top?: Mount): boolean {
  return (compareRanks(rankFrom(top, a), rankFrom(top, b))?.sign ?? 0) < 0;
}
