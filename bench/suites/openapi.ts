import assert from 'node:assert/strict';
import { figure, median, printTable } from '../report';
import { buildRouter, type RouterName } from '../routers';
import { TABLES, type RouteTable } from '../tables';
import { timeSiblings } from './siblings';

// eslint-disable-next-line @typescript-eslint/no-require-imports
const built = require('../../dist/openapi') as typeof import('../../src/openapi');

const NAMES: RouterName[] = ['polaris', 'polaris adopts 5'];
const COPIES = [1, 2, 4, 8];
const REPEATS = 5;
const info = { title: 'GitHub', version: '1' };

/** Each copy has routers of its own. */
function copied(table: RouteTable, copies: number): RouteTable {
  const routes = Array.from({ length: copies }, (_, i) =>
    table.routes.map((route) => ({
      ...route,
      template: i === 0 ? route.template : route.template.replace(/^\/api\/?/, `/api/v${i}-`),
    })),
  );
  return { ...table, routes: routes.flat() };
}

/** The time for a new router, and a failure unless its routes come back as the same operations. */
function timeToWrite(name: RouterName, table: RouteTable): number {
  const router = buildRouter(name, table, () => {});
  const start = performance.now();
  const { paths } = built.openapi(router, { info, onGap: assert.fail });
  const time = performance.now() - start;
  const written = Object.entries(paths).flatMap(([path, item]) =>
    Object.keys(item).map((verb) => `${verb.toUpperCase()} ${path.replace(/\{\w+\}/g, ':')}`),
  );
  // GitHub has paths that differ only in names, which OpenAPI forbids.
  const declared = table.routes.map(
    ({ method, template }) => `${method} ${template.replace(/:\w+/g, ':')}`,
  );
  assert.deepEqual(written.sort(), declared.sort());
  return time;
}

export function openapi(): void {
  const github = TABLES['github tree']();
  const first = timeToWrite('polaris', github);
  const rows = COPIES.map((copies) => {
    const table = copied(github, copies);
    const cells = NAMES.flatMap((name) => {
      const time = median(Array.from({ length: REPEATS }, () => timeToWrite(name, table)));
      return [figure(time), figure((time * 1000) / table.routes.length)];
    });
    return [`github tree × ${copies}`, figure(table.routes.length), ...cells];
  });
  printTable(`openapi(), ms. The first call in the process took ${figure(first)}`, [
    ['table', 'operations', ...NAMES.flatMap((name) => [name, 'µs each'])],
    ...rows,
  ]);
  timeSiblings('openapi()', (router) => built.openapi(router, { info, onGap: assert.fail }));
}
