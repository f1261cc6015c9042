import autocannon from 'autocannon';
import assert from 'node:assert/strict';
import { figure, printTable } from '../report';
import { makeSamples } from '../requests';
import { ROUTERS } from '../routers';
import { TABLES, type RouteTable } from '../tables';
import { Worker } from '../worker';

const ROUNDS = 3;
const SECONDS = 3;

async function bestRates(table: RouteTable): Promise<number[]> {
  const requests = makeSamples(table, 2000, 1, false).map(({ method, url }) => ({
    method: method as 'GET',
    path: url,
  }));
  const workers = Object.keys(ROUTERS).map((name) => ({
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
  const rows = [['table', ...Object.keys(ROUTERS)]];
  for (const name of ['small', 'github'] as const) {
    rows.push([name, ...(await bestRates(TABLES[name]())).map((rate) => figure(rate))]);
  }
  printTable('Requests per second over loopback, an Express 5 app with each router', rows);
}
