import { inRankOrder, type Contender } from '../router/order/order';
import { printable } from '../pattern/printable';
import { LEFT_OUT } from '../router/registry/mounts';
import type { Registry } from '../router/registry/registry';
import { isFor } from '../router/registry/route';
import type { Branch, MountedPattern } from './outline';
import { Overlaps } from './overlaps';
import { Survey } from './survey';
import { groupBy } from '../pattern/maps';

export interface RouteInfo {
  /** An upper-case method, or `ALL`. */
  method: string;
  /** Joined through the mounts above the route. */
  pattern: string;
  /** The names of the parameters in `pattern`. */
  params: string[];
  /** The names of the route's functions for this method. */
  handlers: string[];
  /** From `named`, if the route has one. */
  name?: string;
}

/** A route's pattern with one of its methods, or a mounted router that is ranked as a single `use` layer. */
interface Row extends Contender {
  readonly declared: MountedPattern;
  /** The lower-case method; undefined for `all` and for a mount. */
  readonly verb: string | undefined;
}

/**
 * Lists the routes in running order. Each pattern stands where its most specific form ranks, but
 * after the guards that it must wait for.
 */
export function routes(registry: Registry): RouteInfo[] {
  // A router may be mounted on itself, as an alias. Its routes are listed once more, not without end.
  const survey = new Survey(registry, 2);
  const all = survey.declared;
  const [leftOut] = survey.leftOut;
  if (leftOut) {
    const message = `${LEFT_OUT}, so routes() leaves out the longest chains of mounts, such as the routes under ${leftOut.joined}. Use explain(method, url) to see what one URL reaches.`;
    process.emitWarning(printable(message), { code: 'POLARIS_INCOMPLETE_ROUTES' });
  }
  const rowsByRoot = groupBy(
    all.flatMap((declared) => rowsOf(declared, survey)),
    ({ declared }) => declared.branch.root,
  );

  function list(root: Branch | undefined): RouteInfo[] {
    const rows = (root && rowsByRoot.get(root)) ?? [];
    const ordered =
      root?.rules.order === 'specificity' ? inRankOrder(rows, guardPlacer(rows)) : rows;
    return ordered.flatMap((row) => (row.declared.below ? list(row.declared.below) : toInfo(row)));
  }

  return list(all[0]?.branch);
}

function rowsOf(declared: MountedPattern, survey: Survey): Row[] {
  const { branch, layer, below, position } = declared;
  if (!layer.route && (!below || below.root !== below)) return [];
  const verbs = layer.route ? new Set(layer.route.stack.map(({ method }) => method)) : [undefined];
  const { rank } = declared.joinedForms[0]!;
  const hasGuardList = [...branch.mounts, declared].some(
    (each) => each.branch.registry.settings.guards.length > 0,
  );
  const isGuardFor = (method: string): boolean =>
    layer.isGuard(method) ||
    ((branch.rules.inferGuards || hasGuardList) &&
      Boolean(declared.matchIn(survey.run(method, declared.samplePaths[0]!))?.isGuard));
  return [...verbs].map((verb) => {
    const isGuard = verb === undefined || isGuardFor(verb.toUpperCase());
    return { declared, verb, position, rank, isGuard, standsIn: false, isPassive: false };
  });
}

/**
 * The rows do not all match one request, so a row waits only for the earlier guards that may share
 * a request with it.
 */
function guardPlacer(rows: readonly Row[]): (waiting: Row, ordered: Row[]) => void {
  const guards = new Overlaps<Row>();
  for (const row of rows) {
    for (const { fixedText } of row.isGuard ? row.declared.joinedForms : [])
      guards.add(fixedText, row);
  }
  const seen = new Set<Row>();
  return function place(row, ordered) {
    if (seen.has(row)) return;
    seen.add(row);
    const { declared, position, verb } = row;
    const earlier = declared.joinedForms
      .flatMap(({ fixedText }) => guards.find(fixedText))
      .filter(
        (guard) => guard.position < position && (!guard.verb || !verb || guard.verb === verb),
      );
    for (const guard of earlier.sort((a, b) => a.position - b.position)) place(guard, ordered);
    if (row.isGuard) ordered.push(row);
  };
}

function toInfo({ declared, verb }: Row): RouteInfo {
  const { branch, layer, joined } = declared;
  const names = [...branch.mounts, declared].flatMap(({ pattern }) => pattern.names.map(String));
  const name = layer.nameFor(verb);
  return {
    method: verb?.toUpperCase() ?? 'ALL',
    pattern: joined,
    params: [...new Set(names)],
    handlers: layer.route!.stack.filter((each) => isFor(each, verb)).map((each) => each.name),
    ...(name !== undefined && { name }),
  };
}
