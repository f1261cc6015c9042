import type { Layer } from '../router/registry/layer';
import { handlersFor, arityOf } from '../router/registry/route';

export interface Finding {
  kind:
    | 'tie'
    | 'unreachable'
    | 'overtaken'
    | 'hidden'
    | 'duplicate-name'
    | 'unknown-guard'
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
  /** A path that shows it, where one exists. */
  example?: string;
  message: string;
  /** For a change of order that is in doubt: the entry of `guards` that undoes it. */
  keep?: string;
  /** Beside `keep`: the functions that the route runs before its last handler, and that no longer run. */
  skips?: string[];
  /** For a `syntax-change`: a pattern, or an array of them, that matches the same URLs in the other syntax. */
  rewrite?: string | string[];
  /**
   * Where each of `patterns` was declared. Only the command knows. There is no `file` or `line` if a
   * dependency declared it, with none of the application's own code on the stack.
   */
  sites?: { pattern: string; handler: string; file?: string; line?: number }[];
}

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
