import autocannon from 'autocannon';
import assert from 'node:assert/strict';
import { figure, printTable } from '../report';
import { makeSamples } from '../requests';
import { TABLES, type RouteTable } from '../tables';
import { Worker } from '../worker';
import { APPS } from './trees';

const NAMES = APPS.flatMap((names) => names.slice(0, 2));
const ROUNDS = 3;
const SECONDS = 3;

async function bestRates(table: RouteTable): Promise<number[]> {
  const requests = makeSamples(table, 2000, 1, false).map(({ method, url }) => ({
    method: method as 'GET',
    path: url,
  }));
  const workers = NAMES.map((name) => ({
    name,
    worker: new Worker('server'),
    port: 0,
    best: 0,
  }));
  try {
    for (const each of workers)
      each.port = await each.worker.ask<number>({ name: each.name, table });
    for (let round = 0; round < ROUNDS; round++) {
      for (const each of workers) {
        const url = `http://127.0.0.1:${each.port}`;
        const result = await autocannon({ url, connections: 10, duration: SECONDS, requests });
        assert.equal(result.non2xx + result.errors, 0);
        each.best = Math.max(each.best, result.requests.average);
      }
    }
    return workers.map(({ best }) => best);
  } finally {
    for (const { worker } of workers) worker.stop();
  }
}

export async function http(): Promise<void> {
  const rows = [['table', ...NAMES]];
  for (const name of ['small tree', 'github tree'] as const) {
    rows.push([name, ...(await bestRates(TABLES[name]())).map((rate) => figure(rate))]);
  }
  printTable('Requests per second over loopback, stock and adopted apps', rows);
}
