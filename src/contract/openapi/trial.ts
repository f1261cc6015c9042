import type { MountedPattern } from '../../check/outline';
import type { Survey } from '../../check/survey';
import type { Match } from '../../router/order/match';
import { paramsOf } from '../../router/order/params';
import { mayPassOn } from '../../router/order/passing';
import type { Layer } from '../../router/registry/layer';
import {
  passageTo,
  sharedOperationsOn,
  validationsOn,
  withoutOverridden,
  type Passage,
  type SharedOperation,
  type Validation,
} from './coverage';
import { sampleValues, valuesLike, valuesWithSlashes } from './samples';
import { fill, parametersOf, type Template } from './template';

// Fills a path template with sample values, and asks the router what those requests would meet.

/** One method of a route, under one of its templates. */
export interface Candidate {
  readonly route: MountedPattern;
  readonly method: string;
  readonly template: Template;
}

/** For each parameter of the template, its key in the `req.params` that one layer sees, if it has one. */
export type ParamKeys = readonly (string | undefined)[];

/** What holds for all the sample requests that reach a route through one of its templates. */
export interface Trial {
  readonly validations: readonly (Validation & { readonly keys: ParamKeys })[];
  /** In running order, so the last is the nearest to the route. */
  readonly shared: readonly (SharedOperation & { readonly keys: ParamKeys })[];
  readonly keys: ParamKeys;
  /** The other routes that such a request may go on to. */
  readonly routesBehind: ReadonlySet<Layer>;
  readonly isInferredGuard: boolean;
}

/** One sample request that reaches the route. */
interface Visit extends Passage {
  readonly values: readonly string[];
}

/** A layer covers a template if it runs for this many different URLs of the template. */
const ENOUGH_VISITS = 3;
const MAX_ROUNDS = 24;

/** Undefined if no URL made from the template was seen to reach the route. */
export function tryTemplate(survey: Survey, candidate: Candidate): Trial | undefined {
  const { route, template } = candidate;
  const visits: Visit[] = [];
  const rounds = parametersOf(template).length > 0 ? MAX_ROUNDS : 1;
  for (let round = 0; round < rounds && visits.length < ENOUGH_VISITS; round++)
    visits.push(...visit(survey, candidate, sampleValues(template, round)));
  const [first] = visits;
  if (!first) return undefined;

  const met = visits.map(({ ahead, own }) => new Map([...ahead, own].map((m) => [m.layer, m])));
  const keysAt = (layer: Layer): ParamKeys =>
    paramKeys(
      template,
      visits,
      met.map((matches) => matches.get(layer)!),
    );
  const withKeys = <T extends { layer: Layer }>(each: T): T & { keys: ParamKeys } => ({
    ...each,
    keys: keysAt(each.layer),
  });
  const isAlwaysMet = ({ layer }: { layer: Layer }): boolean =>
    met.every((matches) => matches.has(layer));
  const behind = visits.flatMap((each) => each.behind.filter(({ layer }) => layer.route));
  return {
    validations: validationsOn(first).filter(isAlwaysMet).map(withKeys),
    shared: withoutOverridden(sharedOperationsOn(first).filter(isAlwaysMet)).map(withKeys),
    keys: keysAt(route.layer),
    routesBehind: new Set(behind.map(({ layer }) => layer)),
    isInferredGuard: visits.every(({ own }) => isInferredGuard(own)),
  };
}

/** Whether a URL of the template misses the route because a mount matches it by another form, `prefix`. */
export function losesToMount(
  survey: Survey,
  { route, method, template }: Candidate,
  prefix: Template,
): boolean {
  return !route.matchIn(survey.run(method, fill(template, valuesLike(prefix, template))));
}

/** Whether the route is reached with slashes in a value, which a client of the document would escape. */
export function isReachedWithSlashes(survey: Survey, candidate: Candidate): boolean {
  const values = valuesWithSlashes(candidate.template);
  return values !== undefined && visit(survey, candidate, values).length > 0;
}

function visit(
  survey: Survey,
  { route, method, template }: Candidate,
  values: readonly string[],
): [Visit] | [] {
  const matches = survey.run(method, fill(template, values));
  const passage = passageTo(route.matchIn(matches), matches);
  if (!passage?.ahead.every(({ layer }) => mayPassOn(layer, method))) return [];
  return [{ ...passage, values }];
}

/** A route that the option `guards` lists counts only if it can pass on, since many such routes answer. */
function isInferredGuard({ isGuard, looksLikeGuard, layer, method }: Match): boolean {
  return isGuard && (looksLikeGuard || (!layer.isGuard(method) && mayPassOn(layer, method)));
}

/**
 * Finds each parameter's key by looking for its sample value in one layer's `req.params`. `matches`
 * has that layer's match for each visit. This way `mergeParams`, renamed parameters and repeated
 * names come out as they do in dispatch.
 */
function paramKeys(template: Template, visits: readonly Visit[], matches: Match[]): ParamKeys {
  try {
    const seen = matches.map((match) => new Map(Object.entries(paramsOf(match))));
    return parametersOf(template).map(({ name }, i) =>
      [name, ...seen[0]!.keys()].find((key) =>
        visits.every(({ values }, j) => holds(seen[j]!.get(key), values[i]!)),
      ),
    );
  } catch (error) {
    // A constraint can demand a `%` that is no valid escape, and such a sample cannot be decoded.
    if (error instanceof URIError) return [];
    throw error;
  }
}

/** A wildcard's value is a list of segments, and may begin with the slash before the wildcard. */
function holds(param: unknown, sent: string): boolean {
  return [param].flat().join('/').replace(/^\//, '') === decodeURIComponent(sent);
}
