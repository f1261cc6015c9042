import assert from 'node:assert/strict';
import { costsInTurns, gainOver, type Target } from '../load';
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

async function costs(): Promise<number[][]> {
  const workers = NAMES.map(() => new Worker('contract'));
  try {
    const targets: Target[] = [];
    for (const [i, worker] of workers.entries()) {
      const origin = `http://127.0.0.1:${await worker.ask<number>({ name: NAMES[i] })}`;
      await checkAnswers(NAMES[i]!, origin);
      targets.push({ worker, load: { ...request, url: `${origin}/users/7?notify=true` } });
    }
    return await costsInTurns(targets);
  } finally {
    for (const worker of workers) worker.stop();
  }
}

export async function contract(): Promise<void> {
  const measured = await costs();
  const rows = measured.map((own, i) => [
    NAMES[i]!,
    figure(median(own)),
    `${figure(gainOver(measured[0]!, own), 2)}×`,
  ]);
  printTable('One route that checks its input and its output with Zod: server CPU over loopback', [
    ['server', 'µs per request', 'requests per CPU second, against the first'],
    ...rows,
  ]);
}
