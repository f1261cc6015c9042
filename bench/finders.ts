import { buildRouter, polaris } from './routers';
import type { RouteTable } from './tables';

/** `find` is what is timed; `read` turns its result into something that can be checked. */
export interface Finder<Result = unknown> {
  find(method: string, url: string): Result;
  read(result: Result): { template: string; params: object } | undefined;
}

type Make = (table: RouteTable) => Promise<Finder>;

function finder<Result>(find: Finder<Result>['find'], read: Finder<Result>['read']): Finder {
  return { find, read };
}

interface HonoRouter {
  add(method: string, path: string, handler: string): void;
  match(method: string, path: string): [[string, Record<string, number | string>][], string[]?];
}

function hono(load: () => Promise<new () => unknown>): Make {
  return async ({ routes }) => {
    const router = new (await load())() as HonoRouter;
    for (const { method, template } of routes) router.add(method, template, template);
    return finder(
      (method, url) => router.match(method, url),
      ([[first], stash]) => {
        if (!first) return undefined;
        const entries = Object.entries(first[1]).map(([name, value]) => [
          name,
          stash ? stash[value as number] : value,
        ]);
        return { template: first[0], params: Object.fromEntries(entries) as object };
      },
    );
  };
}

function rou3(isCompiled: boolean): Make {
  return async ({ routes }) => {
    const { addRoute, createRouter, findRoute } = await import('rou3');
    const { compileRouter } = await import('rou3/compiler');
    const router = createRouter<string>();
    for (const { method, template } of routes) addRoute(router, method, template, template);
    return finder(
      isCompiled ? compileRouter(router) : (method, url) => findRoute(router, method, url),
      (found) => found && { template: found.data, params: found.params ?? {} },
    );
  };
}

export const FINDERS = {
  polaris: async (table) => {
    const router = buildRouter('polaris', table, () => {}) as ReturnType<typeof polaris.Router>;
    return finder(
      (method, url) => router.find(method, url),
      (found) => (found ? { template: found.path as string, params: found.params } : undefined),
    );
  },
  memoirist: async ({ routes }) => {
    const { Memoirist } = await import('memoirist');
    const router = new Memoirist<string>();
    for (const { method, template } of routes) router.add(method, template, template);
    return finder(
      (method, url) => router.find(method, url),
      (found) => (found ? { template: found.store, params: found.params } : undefined),
    );
  },
  'find-my-way': async ({ routes }) => {
    const router = (await import('find-my-way')).default();
    for (const { method, template } of routes)
      router.on(method as 'GET', template, () => {}, template);
    return finder(
      (method, url) => router.find(method as 'GET', url),
      (found) => (found ? { template: found.store as string, params: found.params } : undefined),
    );
  },
  rou3: rou3(false),
  'rou3, compiled': rou3(true),
  'Hono RegExpRouter': hono(async () => (await import('hono/router/reg-exp-router')).RegExpRouter),
  'Hono TrieRouter': hono(async () => (await import('hono/router/trie-router')).TrieRouter),
  'Hono PatternRouter': hono(
    async () => (await import('hono/router/pattern-router')).PatternRouter,
  ),
  'Hono LinearRouter': hono(async () => (await import('hono/router/linear-router')).LinearRouter),
} satisfies Record<string, Make>;

export type FinderName = keyof typeof FINDERS;
