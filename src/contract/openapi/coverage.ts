import { sourceOf } from '../../router/order/handler-source';
import { mountsAround, type Match, type Mount } from '../../router/order/match';
import { functionsOf, isEndpoint } from '../../router/order/passing';
import {
  DESCRIBES,
  FIELDS_BEYOND_ROUTER,
  GUARDS,
  type Handler,
  type Marked,
} from '../../router/registry/handler';
import type { Layer } from '../../router/registry/layer';
import { handlersFor } from '../../router/registry/route';
import { VALIDATES, type Schemas } from '../validate/schemas';
import type { OperationFields } from './types';

// Reads each `validate` and each `operation` in a `use` that a request passes on its way to a route.

/** The layers that one request matches, in running order, with the route in question among them. */
export interface Passage {
  readonly ahead: readonly Match[];
  readonly own: Match;
  readonly behind: readonly Match[];
}

/** A `validate` that a route's requests pass. */
export interface Validation {
  readonly layer: Layer;
  readonly schemas: Schemas;
  /** Whether it stands in a `use` or an `all`, and so was not written for this method alone. */
  readonly isForEveryMethod: boolean;
  /**
   * Whether its `responses` apply to the route. They do not if the `validate` is in another route
   * and has handlers after it there, or if it is in a router that the request has left.
   */
  readonly bindsResponses: boolean;
  /**
   * For each route that may answer a request which has skipped this `validate`: that route's
   * schemas. If such a request can still reach the route being described, the value is `[[]]`.
   */
  readonly detours: readonly (readonly Schemas[])[];
}

/** An `operation` in a `use` that covers a route. */
export interface SharedOperation {
  readonly layer: Layer;
  readonly fields: OperationFields;
}

type Wrapped = Marked & { [VALIDATES]?: Schemas; __original?: Handler };

/** The fields that an `operation` in a `use` hands to routes. */
export const SHARED_FIELDS = [
  'tags',
  'security',
  'parameters',
  'responses',
  'deprecated',
  'hidden',
];

export function validationsOn(passage: Passage): Validation[] {
  const { ahead, own } = passage;
  // The routers that an earlier layer may have left with `next('router')`.
  const left = new Set<Mount>();
  return [...ahead, own].flatMap((match) => {
    const { layer, method } = match;
    const handlers = functionsOf(layer, method);
    const callbacks = paramCallbacksOf(match);
    const validations = handlers.flatMap((handle, i) => {
      const schemas = schemasOf(handle);
      if (!schemas) return [];
      // An error handler after the `validate` counts too: it can pass a refused request to `next('route')`.
      const others = handlers.filter((each, j) => (j < i ? each.length < 4 : each.length === 4));
      const isLast = handlers.slice(i + 1).every((each) => each.length === 4);
      const signals = [...callbacks, ...others].flatMap(signalsIn);
      const leavable = mountsAround(match).filter(
        (mount) => left.has(mount) || (mount === match.mount && signals.includes('router')),
      );
      return {
        layer,
        schemas,
        isForEveryMethod: !layer.route || !handlersFor(layer.route, method)[i]!.method,
        // A `validate` that ends its layer, as in a `use`, is meant for the rest of its router.
        bindsResponses: match === own || (isLast && isInside(own, match.mount)),
        detours: detoursOf(passage, match, signals.includes('route'), leavable),
      };
    });
    if ([...callbacks, ...handlers].flatMap(signalsIn).includes('router')) left.add(match.mount);
    return validations;
  });
}

/** Where a request may be answered after it skips the rest of `match`, or leaves a router around it. */
function detoursOf(
  { own, behind }: Passage,
  match: Match,
  maySkipLayer: boolean,
  leavable: readonly Mount[],
): Schemas[][] {
  if (!maySkipLayer && leavable.length === 0) return [];
  const staysAhead = (goal: Match): boolean =>
    (maySkipLayer && goal !== match) || leavable.some((mount) => !isInside(goal, mount));
  if (staysAhead(own)) return [[]];
  return behind
    .filter((goal) => isEndpoint(goal.layer, goal.method) && staysAhead(goal))
    .map(({ layer, method }) =>
      functionsOf(layer, method).flatMap((each) => schemasOf(each) ?? []),
    );
}

/**
 * The `operation`s in the `use` layers ahead of the route. Express runs a router's middleware even
 * if a later router at the same path answers, so `security`, `parameters` and `responses` apply to
 * that router too. The other fields, such as `tags`, apply only inside their own router.
 */
export function sharedOperationsOn({ ahead, own }: Passage): SharedOperation[] {
  return ahead.flatMap(({ layer, mount }) => {
    const fields = operationIn(layer);
    if (!fields) return [];
    const keys = isInside(own, mount) ? SHARED_FIELDS : FIELDS_BEYOND_ROUTER;
    const entries = Object.entries(fields).filter(([key]) => keys.includes(key));
    return entries.length > 0 ? { layer, fields: Object.fromEntries(entries) } : [];
  });
}

/**
 * Drops each `operation` that those nearer to the route override in full. These pile up when many
 * routers are mounted at one path.
 */
export function withoutOverridden(shared: readonly SharedOperation[]): SharedOperation[] {
  const said = new Set<unknown>();
  const addsSomething = ({
    fields: { parameters = [], responses = {}, ...others },
  }: SharedOperation): boolean => {
    const count = said.size;
    for (const each of [...parameters, ...Object.keys(responses), ...Object.keys(others)])
      said.add(each);
    return said.size > count;
  };
  return shared.toReversed().filter(addsSomething).reverse();
}

/** For each field, the route's own value, or else that of the nearest `use`. */
export function nearestFields(
  shared: readonly SharedOperation[],
  own: OperationFields | undefined,
): OperationFields {
  return Object.assign({}, ...shared.map(({ fields }) => fields), own);
}

/** The fields of the `operation` that a `use` layer is, if it is one. */
export function operationIn({ route, untraced }: Layer): OperationFields | undefined {
  return route ? undefined : ((untraced as Marked)[DESCRIBES] as OperationFields | undefined);
}

/** Undefined if `matches`, the layers that a request matches, do not include `own`. */
export function passageTo(own: Match | undefined, matches: readonly Match[]): Passage | undefined {
  if (!own) return undefined;
  const at = matches.indexOf(own);
  return { ahead: matches.slice(0, at), own, behind: matches.slice(at + 1) };
}

function isInside(match: Match, router: Mount): boolean {
  return mountsAround(match).includes(router);
}

function paramCallbacksOf({ mount, hit }: Match): Handler[] {
  return hit.pattern.names.flatMap((name) => mount.registry.paramCallbacks[name] ?? []);
}

/** Looks through `guard()` and through the wrappers of tracers. */
function schemasOf(handle: Wrapped): Schemas | undefined {
  const inner = handle[GUARDS] ?? handle.__original;
  return handle[VALIDATES] ?? (inner && schemasOf(inner));
}

/**
 * Which of `'route'` and `'router'` a function's source names. Merely handing `next` on does not
 * count, since every body parser does that, and its route's input would all become optional.
 */
function signalsIn(handle: Handler): readonly string[] {
  return schemasOf(handle) ? [] : sourceOf(handle).signals;
}
