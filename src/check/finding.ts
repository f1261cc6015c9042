import type { Layer } from '../router/registry/layer';
import { handlersFor, arityOf } from '../router/registry/route';
import type { Site } from '../router/registry/sites';

export interface Finding {
  kind:
    | 'tie'
    | 'unreachable'
    | 'overtaken'
    | 'hidden'
    | 'duplicate-name'
    | 'unknown-guard'
    | 'missing-param'
    | 'not-linear'
    | 'slow'
    | 'incomplete'
    | 'order-change'
    | 'syntax-change';
  /** The method of the routes concerned; missing for findings about a pattern alone. */
  method?: string;
  /**
   * The patterns concerned, joined through their mounts. The message names them in this order.
   * For `unknown-guard`, the entry of `guards`.
   */
  patterns: string[];
  /** A request path that shows the problem, if there is one. */
  example?: string;
  message: string;
  /** For a route that never runs, or is `shadowed`: what to do about it. */
  mend?: string;
  /** The entry of `guards` that undoes a change of order. Missing if the change revives a route. */
  keep?: string;
  /** Beside `keep`: the functions that the first route runs before its last handler, and the second does not. */
  skips?: string[];
  /**
   * For an `order-change` or `hidden`: the first route matches every request of the second, which
   * therefore runs only if the first calls `next`.
   */
  shadowed?: true;
  /** For an `order-change`: the second route is dead behind one plain handler, and would start to run. */
  revived?: true;
  /** For a `syntax-change`: a pattern, or an array of them, that matches the same URLs in the other syntax. */
  rewrite?: string | string[];
  /**
   * Where each of `patterns` was declared. Only the `polaris-router` command sets this. `file` and
   * `line` are the nearest line of the application's own code, if there is one. `dependency` is the
   * line in an installed package.
   */
  sites?: ({ pattern: string; handler: string } & Site)[];
}

/** By these words in its message, the command tells a change of order that `inferGuards` prevents on some requests only. */
export const SIGN_ELSEWHERE = 'looks like a guard only because of another router';

/** A layer that a finding is about. */
export interface Party {
  readonly name: string;
  readonly layer: Layer;
}

export function finding(
  kind: Finding['kind'],
  parties: readonly Party[],
  { method, example }: { method?: string; example?: string | undefined },
  message: string,
): Finding {
  const sites =
    parties.some(({ layer }) => layer.site) &&
    parties.map(({ name, layer }) => ({
      pattern: name,
      handler: handlerName(layer, method),
      ...layer.site?.(),
    }));
  return {
    kind,
    ...(method !== undefined && { method }),
    patterns: parties.map(({ name }) => name),
    ...(example !== undefined && { example }),
    message,
    ...(sites && { sites }),
  };
}

function handlerName({ route, name }: Layer, method: string | undefined): string {
  const handlers = route && method ? handlersFor(route, method) : route?.stack;
  return handlers?.findLast((handler) => arityOf(handler) < 4)?.name ?? name;
}
