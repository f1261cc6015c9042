import type { Branch, MountedPattern } from '../../check/outline';
import { ownMethods, Survey } from '../../check/survey';
import { type DeadRoute, deadRoutes } from '../../check/unreachable';
import { groupBy } from '../../pattern/maps';
import { isEndpoint, mayPassOn } from '../../router/order/passing';
import { GUARDS } from '../../router/registry/handler';
import type { Layer } from '../../router/registry/layer';
import { visibleBelow } from '../../router/registry/mounts';
import type { Registry } from '../../router/registry/registry';
import { lastHandlerFor } from '../../router/registry/route';
import {
  SHARED_FIELDS,
  nearestFields,
  operationIn,
  passageTo,
  sharedOperationsOn,
} from './coverage';
import { PROBLEMS, type Gaps } from './gaps';
import { joinTemplates, templatesOf, type Template } from './template';
import {
  isReachedWithSlashes,
  losesToMount,
  tryTemplate,
  type Candidate,
  type Trial,
} from './trial';
import type { OperationFields } from './types';

/** The methods that OpenAPI 3.1 has, in its order. */
export const METHODS = ['GET', 'PUT', 'POST', 'DELETE', 'OPTIONS', 'HEAD', 'PATCH', 'TRACE'];
const METHODS_OF_ALL = ['GET', 'PUT', 'POST', 'DELETE', 'PATCH'];

/** One method and path template of a route, which requests reach and which can answer them. */
export interface Endpoint extends Candidate, Trial {
  /** What the route's own `named` and `operation` say; undefined if it has neither. */
  readonly fields: OperationFields | undefined;
}

/** Lists the endpoints in the order of declaration. A route that can answer but has no endpoint is a gap. */
export function endpointsOf(registry: Registry, gaps: Gaps): Endpoint[] {
  return new EndpointFinder(new Survey(registry), gaps).findAll();
}

class EndpointFinder {
  private readonly prefixes = new Map<Branch, Template[] | undefined>();
  private dead: Map<Layer, DeadRoute[]> | undefined = undefined;

  constructor(
    private readonly survey: Survey,
    private readonly gaps: Gaps,
  ) {}

  findAll(): Endpoint[] {
    return this.survey.declared.flatMap((declared) => {
      const { branch, layer, pattern, below } = declared;
      if (below) this.prefixes.set(below, this.behindMounts(branch, templatesOf(pattern)));
      else if (!layer.route) this.noteGapsOfUse(declared);
      // If a route also names methods, its `all` handlers are middleware or a refusal, and are not listed.
      return ownMethods(layer, 'ALL').flatMap((method) => this.find(declared, method));
    });
  }

  private behindMounts(branch: Branch, own: Template[] | undefined): Template[] | undefined {
    return branch.mounts.length > 0 ? joinTemplates(this.prefixes.get(branch), own) : own;
  }

  /** `declaredMethod` is a method or `ALL`. */
  private find(route: MountedPattern, declaredMethod: string): Endpoint[] {
    const { layer } = route;
    const isAll = declaredMethod === 'ALL';
    const methods = isAll ? METHODS_OF_ALL : [declaredMethod];
    const first = methods[0]!;
    const fields = fieldsOf(layer, first);
    const mayBeGuard = !fields && mayPassOn(layer, first);
    const isBroadAll = isAll && !fields && !isEndpoint(layer, first);
    const gap = (problem: string): [] => {
      if (this.isHidden(route, first, fields)) return [];
      if (!this.isDead(route, first)) this.gaps.note(route, declaredMethod, problem);
      return [];
    };

    if (fields?.hidden) return [];
    if (mayBeGuard && (endsInGuard(layer, first) || isBroadAll)) return [];
    if (mayBeGuard && isAll && this.sharesPaths(route)) return [];
    if (isBroadAll) return gap(PROBLEMS.broadAll);
    if (!METHODS.includes(first)) return gap(PROBLEMS.method);
    const templates = this.behindMounts(route.branch, templatesOf(route.pattern));
    if (!templates) return gap(PROBLEMS.noTemplate);

    const endpoints: Endpoint[] = [];
    const missed: Candidate[] = [];
    for (const candidate of methods.flatMap((method) =>
      templates.map((template) => ({ route, method, template })),
    )) {
      const trial = tryTemplate(this.survey, candidate);
      if (trial) endpoints.push({ ...candidate, ...trial, fields });
      else missed.push(candidate);
    }
    if (endpoints.length === 0) return gap(PROBLEMS.unreached);
    if (mayBeGuard && endpoints.some((each) => each.isInferredGuard && each.routesBehind.size > 0))
      return gap(PROBLEMS.likelyGuard);
    if (missed.some((candidate) => isReachedWithSlashes(this.survey, candidate)))
      gap(PROBLEMS.needsSlashes);
    const prefixes = route.branch.mounts.flatMap((mount) => this.rivalPrefixes(mount));
    if (
      endpoints.some((each) => prefixes.some((prefix) => losesToMount(this.survey, each, prefix)))
    )
      gap(PROBLEMS.losesToMount);
    return endpoints.filter(({ shared }) => !nearestFields(shared, fields).hidden);
  }

  /** Whether `check` can show that the route never runs for the method. */
  private isDead({ layer, branch }: MountedPattern, method: string): boolean {
    this.dead ??= groupBy([...deadRoutes(this.survey)], ({ route }) => route.layer);
    const dead = this.dead.get(layer) ?? [];
    return dead.some(({ route, finding }) => route.branch === branch && finding.method === method);
  }

  /**
   * The templates of a mount that has several forms. A request takes the first form that fits, even
   * if no route below the mount then matches.
   */
  private rivalPrefixes({ branch, layer }: MountedPattern): Template[] {
    const forms = layer.patterns.flatMap((pattern) => templatesOf(pattern) ?? []);
    return (forms.length > 1 && this.behindMounts(branch, forms)) || [];
  }

  /** Whether a later route may match a path of this one. */
  private sharesPaths(route: MountedPattern): boolean {
    return this.survey
      .neighboursOf(route)
      .some(
        ({ declared }) =>
          declared.layer.route &&
          declared.position > route.position &&
          declared.layer !== route.layer,
      );
  }

  /**
   * Whether `operation({ hidden })` covers the layer. This works for a layer without a path
   * template too, so that its gaps are not reported.
   */
  private isHidden(declared: MountedPattern, method: string, fields?: OperationFields): boolean {
    const matches = this.survey.run(method, declared.samplePaths[0] ?? declared.branch.samplePath);
    const passage = passageTo(declared.matchIn(matches), matches);
    return nearestFields(passage ? sharedOperationsOn(passage) : [], fields).hidden === true;
  }

  private noteGapsOfUse(use: MountedPattern): void {
    const problem = problemOfUse(use.layer);
    if (problem && !this.isHidden(use, 'GET')) this.gaps.note(use, 'USE', problem);
  }
}

/** The gap to report for a `use` layer that the survey has not entered, if there is one. */
function problemOfUse(layer: Layer): string | undefined {
  if (visibleBelow(layer)) return PROBLEMS.endless;
  if (isStockRouterOrApp(layer)) return PROBLEMS.stock;
  const unused = Object.keys(operationIn(layer) ?? {}).filter(
    (key) => !SHARED_FIELDS.includes(key),
  );
  if (unused.length === 0) return undefined;
  return `an operation() in a use gives routes only ${SHARED_FIELDS.join(', ')}. Put ${unused.join(', ')} on the routes themselves.`;
}

function fieldsOf({ notes = [] }: Layer, method: string): OperationFields | undefined {
  const own = notes.filter(({ verb }) => !verb || verb === method.toLowerCase());
  if (own.length === 0) return undefined;
  const given = own.map(({ operation }) => (operation ?? {}) as OperationFields);
  return given.reduce(
    (all, each) => ({ ...all, ...each, responses: { ...all.responses, ...each.responses } }),
    { operationId: own.find(({ name }) => name)?.name },
  );
}

function endsInGuard({ route }: Layer, method: string): boolean {
  const last = lastHandlerFor(route!, method);
  return last === undefined || GUARDS in last;
}

function isStockRouterOrApp({ untraced, name }: Layer): boolean {
  const { stack, handle, use } = untraced as { stack?: unknown[]; handle?: unknown; use?: unknown };
  // A `validate` has a method `handle` too, but none named `use`.
  const isRouterOrApp = typeof handle === 'function' && typeof use === 'function';
  // Express wraps a mounted sub-app in a function named `mounted_app`.
  return name === 'mounted_app' || (isRouterOrApp && stack?.length !== 0);
}
