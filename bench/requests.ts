import type { RouteTable } from './tables';

export interface Sample {
  readonly method: string;
  readonly url: string;
  /** The index of the route that must answer; -1 for a miss. */
  readonly route: number;
  readonly params: Record<string, string>;
}

const LETTERS = 'abcdefghijklmnopqrstuvwxyz';

/** Random routes with random values. A miss is such a URL with segments that no route has. */
export function makeSamples(
  { routes, isTree }: RouteTable,
  count: number,
  seed: number,
  misses: boolean,
): Sample[] {
  let state = seed;
  const below = (limit: number): number => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  // Two closing digits keep a value from being one of the table's literals.
  const word = (): string =>
    Array.from({ length: 2 + below(7) }, () => LETTERS[below(26)]).join('') + (10 + below(90));

  return Array.from({ length: count }, () => {
    const route = below(routes.length);
    const { method, template } = routes[route]!;
    const params: Record<string, string> = {};
    const path = template.replace(
      /:(\w+)/g,
      (_, name: string) => (params[name] = name === 'number' ? String(below(1e6)) : word()),
    );
    const query = isTree && below(10) < 3 ? `?page=${below(100)}&q=${word()}` : '';
    if (!misses) return { method, url: asFromSocket(path + query), route, params };
    const stem = path.replace(/\/$/, '').replace('/files/', '/folders/');
    return {
      method,
      url: asFromSocket(`${stem}/${word()}/${word()}/${word()}/${word()}`),
      route: -1,
      params: {},
    };
  });
}

/** A new, flat string that has never been hashed. */
function asFromSocket(text: string): string {
  return Buffer.from(text, 'latin1').toString('latin1');
}
