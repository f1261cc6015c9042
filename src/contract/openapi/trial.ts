import type { Declared } from '../../check/outline';
import type { Survey } from '../../check/survey';
import type { Match } from '../../router/order/match';
import { paramsOf } from '../../router/order/params';
import { mayPassOn } from '../../router/order/passing';
import type { Layer } from '../../router/registry/layer';
import type { Schemas } from '../validate/schemas';
import { sampleValues, valuesLike, valuesWithSlashes } from './samples';
import { fill, parametersOf, type Template } from './template';
import { validatorsOf } from './validators';

// What a route's requests meet is not worked out here a second time: the router's own order is asked.

/** One method of a route, under one of its templates. */
export interface Target {
  readonly route: Declared;
  readonly method: string;
  readonly template: Template;
}

/** A `validate` that a route's requests pass. */
export interface Check {
  readonly schemas: Schemas;
  /** For each parameter of the template, the key that it has in `req.params` there, if any. */
  readonly keys: readonly (string | undefined)[];
}

/** What holds of the requests that reach a route through one of its templates. */
export interface Trial {
  readonly checks: readonly Check[];
  /** As in a check, for the route itself. */
  readonly keys: Check['keys'];
  /** The other routes that such a request may go on to. */
  readonly routesBehind: ReadonlySet<Layer>;
  readonly isInferredGuard: boolean;
}

/** The layers that one request meets up to the route, each with a way to its `req.params`. */
interface Visit {
  readonly values: readonly string[];
  readonly met: ReadonlyMap<Layer, () => object>;
  readonly routesBehind: readonly Layer[];
  readonly isInferredGuard: boolean;
}

/** A `use` covers a template if it runs for this many unlike URLs. */
const ENOUGH_VISITS = 3;
const MAX_ROUNDS = 24;

/** Undefined if no URL made from the template was seen to reach the route. */
export function tryTemplate(survey: Survey, target: Target): Trial | undefined {
  const { route, method, template } = target;
  const visits: Visit[] = [];
  const rounds = parametersOf(template).length > 0 ? MAX_ROUNDS : 1;
  for (let round = 0; round < rounds && visits.length < ENOUGH_VISITS; round++)
    visits.push(...visit(survey, target, sampleValues(template, round)));
  const [first] = visits;
  if (!first) return undefined;
  const alwaysMet = [...first.met.keys()].filter((layer) =>
    visits.every(({ met }) => met.has(layer)),
  );
  return {
    checks: alwaysMet.flatMap((layer) =>
      validatorsOf(layer, method).map((schemas) => ({
        schemas,
        keys: keysAt(layer, visits, template),
      })),
    ),
    keys: keysAt(route.layer, visits, template),
    routesBehind: new Set(visits.flatMap(({ routesBehind }) => routesBehind)),
    isInferredGuard: visits.every(({ isInferredGuard }) => isInferredGuard),
  };
}

/** Whether a mount takes `prefix` from some of the template's URLs, which then miss the route. */
export function losesToMount(
  survey: Survey,
  { route, method, template }: Target,
  prefix: Template,
): boolean {
  return !route.matchIn(survey.run(method, fill(template, valuesLike(prefix, template))));
}

/** Whether the route is reached with slashes in a value, which a client of the document would escape. */
export function isReachedWithSlashes(survey: Survey, target: Target): boolean {
  const values = valuesWithSlashes(target.template);
  return values !== undefined && visit(survey, target, values).length > 0;
}

function visit(
  survey: Survey,
  { route, method, template }: Target,
  values: readonly string[],
): [Visit] | [] {
  const matches = survey.run(method, fill(template, values));
  const own = route.matchIn(matches);
  if (!own) return [];
  const ahead = matches.slice(0, matches.indexOf(own));
  if (!ahead.every(({ layer }) => mayPassOn(layer, method))) return [];
  const behind = matches.slice(ahead.length + 1).map(({ layer }) => layer);
  return [
    {
      values,
      met: new Map([...ahead, own].map((match) => [match.layer, () => paramsOf(match)])),
      routesBehind: behind.filter((layer) => layer.route),
      isInferredGuard: own.isGuard && (own.looksLikeGuard || isListedCheck(own)),
    },
  ];
}

/** A route that `guards` lists is as often one that answers. */
function isListedCheck({ layer, method }: Match): boolean {
  return !layer.isGuard(method) && mayPassOn(layer, method);
}

/** Follows the values, so that `mergeParams`, other names and repeated names come out as in dispatch. */
function keysAt(layer: Layer, visits: readonly Visit[], template: Template): Check['keys'] {
  try {
    const seen = visits.map(({ met }) => new Map(Object.entries(met.get(layer)!())));
    return parametersOf(template).map(({ name }, i) =>
      [name, ...seen[0]!.keys()].find((key) =>
        visits.every(({ values }, j) => holds(seen[j]!.get(key), values[i]!)),
      ),
    );
  } catch (error) {
    // A constraint can call for a `%` that is no escape.
    if (error instanceof URIError) return [];
    throw error;
  }
}

/** A wildcard's value is a list, and may begin with the slash before it. */
function holds(param: unknown, sent: string): boolean {
  return [param].flat().join('/').replace(/^\//, '') === decodeURIComponent(sent);
}
