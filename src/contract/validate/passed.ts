import { isPlainObject } from './json';
import { PARTS, type Part, type Schemas } from './schemas';
import type { Next, Routed, Scope } from './scope';

// The contracts that a request has passed, and the `req.valid` that they make. A contract is one
// `validate`. A route "declines" when it passes the request on without an answer or an error.

export type Results = { [P in Part]?: unknown };

export interface Pass {
  readonly schemas: Schemas;
  readonly results: Results;
  readonly scope: Scope;
  /**
   * Whether the contract is in a route that serves as middleware. Such a route does not decline by
   * calling `next()`.
   */
  readonly isInGuard: () => boolean;
  /** Gives an error to the error handlers that follow the running handler. */
  readonly fail: Next;
}

interface History {
  readonly req: object;
  readonly passes: (Pass & { readonly validBefore: unknown })[];
  valid: unknown;
}

const HISTORY = Symbol('polaris-router.passed');

type Request = Routed & { valid?: unknown; [HISTORY]?: History };

/** `req.valid` is a getter because nothing tells us when a route declines: we look when someone reads it. */
const VALID: PropertyDescriptor & ThisType<Request> = {
  configurable: true,
  enumerable: true,
  get(): unknown {
    return historyOf(this).valid;
  },
  set(value: unknown): void {
    historyOf(this).valid = value;
  },
};

export function addPass(req: Request, { schemas, results, scope, isInGuard, fail }: Pass): void {
  const validBefore = req.valid;
  const history = historyOf(req);
  history.passes.push({ schemas, results, scope, isInGuard, fail, validBefore });
  history.valid = mergeResults(validBefore, results);
  Object.defineProperty(req, 'valid', VALID);
}

/** In the order in which they were passed, without those of routes that have declined. */
export function passesOf(req: Request): readonly Pass[] {
  return historyOf(req).passes;
}

/** The request's history, after dropping any route that has declined and the contracts passed inside it. */
function historyOf(req: Request): History {
  let history = req[HISTORY];
  // A batch endpoint copies requests. Such a copy arrives with the original's history, and needs its own.
  if (history?.req !== req)
    history = req[HISTORY] = { req, passes: [...(history?.passes ?? [])], valid: history?.valid };
  const declined = history.passes.findIndex(hasDeclined);
  if (declined >= 0) history.valid = history.passes.splice(declined)[0]!.validBefore;
  return history;
}

/** The results of a route that has answered or failed stay, for loggers and error handlers. */
function hasDeclined({ scope, isInGuard }: Pass): boolean {
  return scope.isRoute && !scope.isCurrent() && !scope.hasConcluded() && !isInGuard();
}

/** What `req.valid` holds after one more `validate`. Neither argument is changed. */
function mergeResults(earlier: unknown, later: Results): Results {
  if (!isPlainObject(earlier)) return later;
  const parts = PARTS.filter((part) => part in earlier || part in later).map((part) => {
    const [old, value] = [earlier[part], later[part]];
    if (isPlainObject(old) && isPlainObject(value)) return [part, { ...old, ...value }] as const;
    return [part, part in later ? value : old] as const;
  });
  const merged = Object.fromEntries(parts);
  // The parts come first and in their order. What the app has put there itself follows.
  return { ...merged, ...earlier, ...merged };
}
