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
  /** Whether its `responses` hold for the route. Those of another route, or of a router that was left, do not. */
  readonly bindsResponses: boolean;
  /**
   * The schemas of each route that may answer a request which has skipped this `validate`. If the
   * request can still reach the route in question, one of the lists is empty.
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
      // An error handler can decline a request that the `validate` ahead of it has refused.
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
 * As Express runs a router's middleware for the later routers at the same path too, its `security`,
 * `parameters` and `responses` hold there. The other fields are labels, and stay in their router.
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

/** Drops each operation that nearer ones override in full, as many routers at one path leave behind. */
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
