import { DEFAULT_READ_OPTIONS } from '../pattern/syntax/options';
import { trace } from '../router/order/trace';
import { mayPassOn } from '../router/order/passing';
import type { Match, Mount } from '../router/order/match';
import type { Layer } from '../router/registry/layer';
import { LayerTable, type Registry } from '../router/registry/registry';
import { outline, type Branch, type MountedPattern, type JoinedForm, switched } from './outline';
import { Overlaps, fixedTextOf } from './overlaps';
import { withoutIdleSiblings } from './siblings';
import { BoundedMap, getOrInsert } from '../pattern/maps';

/** How many calls of `findExample` one pair or one proof may take before `check` gives up on it. */
export const MAX_SEARCHES = 32;
/**
 * The number of pairs grows with the square of the number of routes. After this many searches in
 * all, each route gets only `SEARCHES_PER_ROUTE` more.
 */
const FREE_SEARCHES = 5000;
const SEARCHES_PER_ROUTE = 2;
const MAX_KEPT_TRACES = 256;
/** A method that no route names, so that it meets only `all` routes and middleware. */
export const UNNAMED_METHOD = 'OTHER';
const EMPTY_TABLE = new LayerTable(DEFAULT_READ_OPTIONS);

/** A router and all below it, as `check` looks at them: by asking what requests would do. */
export class Survey {
  readonly declared: readonly MountedPattern[];
  /** The mounts whose routers are missing from `declared`, because `walkMounts` reached its limits. */
  readonly leftOut: readonly MountedPattern[];
  /** Whether any router goes by the order of declaration, and so could switch to specificity. */
  readonly canSwitch: boolean;
  /** The layers that ran out of searches before they were compared with all that may share a path. */
  readonly cutShort = new Set<MountedPattern>();
  private freeSearches: number;
  private readonly searchesFor = new Map<MountedPattern, number>();
  /** Recent traces, since all the copies of a route ask about the same requests. */
  private readonly traces = new BoundedMap<Match[]>(MAX_KEPT_TRACES);
  private readonly tables = new Map<Registry, LayerTable>();
  private enders: Overlaps<MountedPattern> | undefined = undefined;
  private overlaps: Overlaps<JoinedForm> | undefined = undefined;

  constructor(
    readonly registry: Registry,
    turns = 1,
  ) {
    this.declared = outline(registry, turns);
    this.leftOut = this.declared.filter(({ isLeftOut }) => isLeftOut);
    this.freeSearches = FREE_SEARCHES + SEARCHES_PER_ROUTE * this.declared.length;
    this.canSwitch = this.declared.some(({ branch }) => branch.rules.order === 'registration');
  }

  /**
   * Whether the budget allows another search for a path that this layer shares with another. Each
   * call uses up one search.
   */
  maySearchFor(declared: MountedPattern): boolean {
    if (this.freeSearches-- > 0) return true;
    const count = this.searchesFor.get(declared) ?? 0;
    this.searchesFor.set(declared, count + 1);
    if (count >= SEARCHES_PER_ROUTE) this.cutShort.add(declared);
    return count < SEARCHES_PER_ROUTE;
  }

  /**
   * Whether another layer that cannot pass requests on may match this path of the route. For most
   * routes none does, which spares a sample request.
   */
  mayBeBlocked(route: MountedPattern, path: string): boolean {
    if (this.enders === undefined) {
      this.enders = new Overlaps();
      for (const declared of this.declared.filter(mayEnd))
        for (const { fixedText } of declared.joinedForms) this.enders.add(fixedText, declared);
    }
    const methods = ownMethods(route.layer);
    return this.enders
      .find(fixedTextOf({ parts: [{ kind: 'text', value: path }], isClosed: true }, false))
      .some((other) => other !== route && methods.some((method) => other.layer.serves(method)));
  }

  /** The layers that may share a request with this one. */
  neighboursOf({ joinedForms }: MountedPattern): JoinedForm[] {
    if (this.overlaps === undefined) {
      this.overlaps = new Overlaps();
      for (const each of this.declared.flatMap((declared) => declared.joinedForms))
        this.overlaps.add(each.fixedText, each);
    }
    return joinedForms.flatMap(({ fixedText }) => this.overlaps!.find(fixedText));
  }

  run(method: string, path: string): Match[] {
    return getOrInsert(this.traces, `${method} ${path}`, () =>
      trace(this.registry, method, path, undefined, this.tableOf),
    );
  }

  /** What the request would do with specificity on in every router. */
  runSwitched(method: string, path: string): Match[] {
    return trace(this.registry, method, path, switched, this.tableOf);
  }

  private readonly tableOf = (mount: Mount): LayerTable => {
    const { registry } = mount;
    // Where the outline had to stop in a circle of routers, sample requests stop too.
    if (this.leftOut.length > 0 && !this.branchOf(mount)) return EMPTY_TABLE;
    return getOrInsert(this.tables, registry, withoutIdleSiblings);
  };

  private branchOf({ via }: Mount): Branch | undefined {
    if (!via) return this.declared[0]?.branch;
    const isVia = ({ layer, pattern }: MountedPattern): boolean =>
      layer === via.layer && pattern === via.hit.pattern;
    return this.branchOf(via.mount)?.declared.find(isVia)?.below;
  }
}

function mayEnd({ layer }: MountedPattern): boolean {
  const methods = layer.route ? [...ownMethods(layer), UNNAMED_METHOD] : ['GET'];
  return methods.some((method) => layer.serves(method) && !mayPassOn(layer, method));
}

/** The methods that a route names, without the HEAD that GET implies. An `all` route that names none gives `forAll`. */
export function ownMethods({ route }: Layer, forAll = 'GET'): string[] {
  const verbs = Object.keys(route?.methods ?? {}).filter((verb) => verb !== '_all');
  return verbs.length === 0 && route?.methods._all
    ? [forAll]
    : verbs.map((verb) => verb.toUpperCase());
}
