import { readFileSync } from 'node:fs';
import { METHODS } from 'node:http';

export type Dialect = 'polaris' | 'express4' | 'express5';

export interface RouteSpec {
  readonly method: string;
  /** With `:name` for each value. Requests are made from it. */
  readonly template: string;
  /** The pattern in each syntax, where it is not the template. */
  readonly patterns?: Record<Dialect, string | RegExp>;
}

export interface RouteTable {
  /** Prefixes for middleware, declared ahead of the routes. */
  readonly middleware: readonly string[];
  /** In an order that gives the right answers on Express too. */
  readonly routes: readonly RouteSpec[];
  /** Whether they are spread over routers, as `buildTree` does it, and some requests have a query. */
  readonly isTree?: boolean;
}

export type TableName = keyof typeof TABLES;

const SMALL = [
  'GET /',
  'GET /health',
  'GET /users',
  'POST /users',
  'GET /users/:id',
  'PUT /users/:id',
  'GET /users/:id/posts',
  'GET /users/:id/posts/:postId',
];

function toSpec(line: string): RouteSpec {
  const [method, template] = line.split(' ');
  // Node's parser hands out these very strings.
  return { method: METHODS.find((each) => each === method)!, template: template! };
}

function gitHubLines(): string[] {
  const file = require.resolve('@octokit/openapi/generated/api.github.com.json');
  const { paths } = JSON.parse(readFileSync(file, 'utf8')) as { paths: Record<string, object> };
  const literalsFirst = (path: string): string => `${path.replace(/\{[^}]*\}/g, '\uffff')}\uffff`;
  return Object.keys(paths)
    .sort(
      (a, b) =>
        Number(literalsFirst(a) > literalsFirst(b)) - Number(literalsFirst(a) < literalsFirst(b)),
    )
    .flatMap((path) => {
      const template = path.replace(
        /\{([^}]*)\}/g,
        (_, name: string) => `:${name.replaceAll('-', '_')}`,
      );
      const methods = Object.keys(paths[path]!).map((verb) => verb.toUpperCase());
      return methods
        .filter((method) => METHODS.includes(method))
        .map((method) => `${method} ${template}`);
    });
}

function mixedRoutes(base: string): RouteSpec[] {
  const spec = (
    template: string,
    polaris: string,
    express5: string | RegExp,
    express4 = polaris,
  ): RouteSpec => ({
    method: 'GET',
    template: base + template,
    patterns: {
      polaris: base + polaris,
      express4: base + express4,
      express5: typeof express5 === 'string' ? base + express5 : express5,
    },
  });
  return [
    toSpec(`GET ${base}`),
    toSpec(`POST ${base}`),
    // Express 5 has no constraints, so it gets a RegExp.
    spec('/:number', '/:number(\\d+)', new RegExp(`^${base}/(?<number>\\d+)/?$`, 'i')),
    toSpec(`GET ${base}/:slug`),
    spec('/:slug/history/:page', '/:slug/history/:page?', '/:slug/history{/:page}'),
    spec(
      '/:slug/export/:name.:format',
      '/:slug/export/:name.:format',
      '/:slug/export/:name.:format',
    ),
    spec('/:slug/files/:rest', '/:slug/files/*rest', '/:slug/files/*rest', '/:slug/files/:rest(*)'),
  ];
}

const MIXED_BASES = Array.from({ length: 30 }, (_, i) => `/api/resource${i}`);

const RESOURCES = ['users', 'posts', 'comments', 'tags', 'orders', 'products', 'invoices', 'teams'];
const ACTIONS = ['GET ', 'POST ', 'GET /:id', 'PUT /:id', 'DELETE /:id'];

function tree(lines: readonly string[]): RouteTable {
  const routes = lines.map((line) => toSpec(line.replace(' ', ' /api').replace(/\/$/, '')));
  return { middleware: [], routes, isTree: true };
}

export const TABLES = {
  'small tree': (): RouteTable =>
    tree(RESOURCES.flatMap((name) => ACTIONS.map((action) => action.replace(' ', ` /${name}`)))),
  'github tree': (): RouteTable => tree(gitHubLines()),
  small: (): RouteTable => ({ middleware: [], routes: SMALL.map(toSpec) }),
  github: (): RouteTable => ({ middleware: [], routes: gitHubLines().map(toSpec) }),
  github10: (): RouteTable => {
    const lines = gitHubLines();
    const versions = Array.from({ length: 10 }, (_, i) =>
      lines.map((line) => line.replace(' ', ` /v${i}`).replace(/\/$/, '')),
    );
    return { middleware: [], routes: versions.flat().map(toSpec) };
  },
  mixed: (): RouteTable => ({
    middleware: ['/', '/', '/api', ...MIXED_BASES],
    routes: MIXED_BASES.flatMap(mixedRoutes),
  }),
};

/** For a child process, which then need not parse the API description again. */
export function revive(table: RouteTable): RouteTable {
  return {
    ...table,
    routes: table.routes.map((route) => ({
      ...route,
      ...toSpec(`${route.method} ${route.template}`),
    })),
  };
}

/** Ten routes for each of `count` resources, in an order that suits Express too. */
export function resources(count: number): RouteSpec[][] {
  const paths = ['', '/new', '/:id', '/:id/items', '/:id/items/:item'];
  return Array.from({ length: count }, (_, i) =>
    paths.flatMap((path) => ['GET', 'POST'].map((method) => toSpec(`${method} /r${i}${path}`))),
  );
}
