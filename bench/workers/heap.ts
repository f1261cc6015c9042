import assert from 'node:assert/strict';
import { buildRouter, send } from '../routers';
import { revive, type RouteTable } from '../tables';
import { answer, heapAfterGc } from '../worker';

const STEP = 250_000;

/** The heap after a warm-up, and after each quarter of a million distinct URLs. */
answer((sent: RouteTable): number[] => {
  const table = revive(sent);
  const routes = table.routes.filter(({ template }) => template.includes(':'));
  let answered = 0;
  const router = buildRouter('polaris', table, () => void answered++);
  return Array.from({ length: 5 }, (_, step) => {
    for (let i = step * STEP; i < (step + 1) * STEP; i++) {
      const { method, template } = routes[i % routes.length]!;
      send(router, { method, url: template.replace(/:\w+/g, String(i)) }, () => {});
    }
    assert.equal(answered, (step + 1) * STEP);
    return heapAfterGc();
  });
});
