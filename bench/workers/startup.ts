import assert from 'node:assert/strict';
import { buildRouter, send, type RouterName } from '../routers';
import { revive, type RouteTable } from '../tables';
import { answer, heapAfterGc } from '../worker';

export interface StartupJob {
  readonly name: RouterName;
  readonly table: RouteTable;
  /** Whether a request follows every route added, rather than only the last. */
  readonly alternates: boolean;
}

export interface Startup {
  readonly milliseconds: number;
  readonly bytes: number;
}

export let kept: unknown;

answer(({ name, table: sent, alternates }: StartupJob): Startup => {
  const table = revive(sent);
  const requests = table.routes.map(({ method, template }) => ({
    method,
    url: template.replace(/:\w+/g, 'x7'),
  }));
  let answered = 0;
  const before = heapAfterGc();
  const start = performance.now();
  kept = buildRouter(
    name,
    table,
    () => void answered++,
    (router, route) => {
      if (alternates || route === requests.length - 1)
        send(router, { ...requests[route]! }, () => {});
    },
  );
  const milliseconds = performance.now() - start;
  const bytes = heapAfterGc() - before;
  assert.equal(answered, alternates ? requests.length : 1);
  return { milliseconds, bytes };
});
