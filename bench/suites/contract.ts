import autocannon from 'autocannon';
import assert from 'node:assert/strict';
import { figure, median, printTable } from '../report';
import { Worker } from '../worker';
import type { ServerName } from '../workers/contract';

const NAMES: ServerName[] = [
  'Express 5, Zod by hand',
  'polaris',
  'polaris, serverOptions',
  'Fastify',
  'Hono',
];
const WARM_UP_ROUNDS = 5;
const ROUNDS = 15;
const REQUESTS = 3000;

const user = { name: 'Ada', email: 'ada@example.com', tags: ['admin', 'author'] };
const request = {
  method: 'PUT',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify(user),
} as const;

/** Fails unless the server reads its input, refuses each bad part, and leaves the hash out. */
async function checkAnswers(name: ServerName, origin: string): Promise<void> {
  const good = await fetch(`${origin}/users/7?notify=true`, request);
  assert.deepEqual([name, await good.json()], [name, { ...user, id: 7, notified: true }]);
  const refused = await Promise.all([
    fetch(`${origin}/users/seven`, request),
    fetch(`${origin}/users/7?notify=perhaps`, request),
    fetch(`${origin}/users/7`, { ...request, body: JSON.stringify({ ...user, email: 'ada' }) }),
  ]);
  assert.deepEqual([name, ...refused.map(({ status }) => status)], [name, 400, 400, 400]);
}

/** For each server, its microseconds of CPU per request in each round. The servers take turns. */
async function costs(): Promise<number[][]> {
  const servers = NAMES.map((name) => ({
    name,
    worker: new Worker('contract'),
    origin: '',
    rounds: [] as number[],
  }));
  try {
    for (const each of servers) {
      each.origin = `http://127.0.0.1:${await each.worker.ask<number>({ name: each.name })}`;
      await checkAnswers(each.name, each.origin);
    }
    for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
      for (const { worker, origin, rounds } of servers) {
        const before = await worker.ask<number>({});
        const result = await autocannon({
          ...request,
          url: `${origin}/users/7?notify=true`,
          connections: 10,
          amount: REQUESTS,
          sampleInt: 20,
        });
        assert.equal(result['2xx'], REQUESTS);
        rounds.push(((await worker.ask<number>({})) - before) / REQUESTS);
      }
    }
    return servers.map(({ rounds }) => rounds.slice(WARM_UP_ROUNDS));
  } finally {
    for (const { worker } of servers) worker.stop();
  }
}

export async function contract(): Promise<void> {
  const measured = await costs();
  const stock = measured[0]!;
  const rows = measured.map((own, i) => {
    // The machine swings, so each round is held against the stock app's beside it.
    const gain = median(own.map((cost, round) => stock[round]! / cost));
    return [NAMES[i]!, figure(median(own)), `${figure(gain, 2)}×`];
  });
  printTable('One route that checks its input and its output with Zod: server CPU over loopback', [
    ['server', 'µs per request', 'requests per CPU second, against the first'],
    ...rows,
  ]);
}
