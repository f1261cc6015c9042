import autocannon from 'autocannon';
import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { figure, median, printTable } from '../report';
import { makeSamples } from '../requests';
import { needsFlag } from '../routers';
import { TABLES, type TableName } from '../tables';
import { Worker } from '../worker';
import type { ServerJob } from '../workers/server';

/** The same app, which calls `app.listen`: first stock, then under the flag. Fastify is there for scale. */
const SERVERS: ServerJob['name'][] = [
  'Express 4 app',
  'Express 4 app, flag',
  'Express 5 app',
  'Express 5 app, flag',
  'Fastify',
];
const COLUMNS: [table: TableName, node: number][] = [
  ['small tree', 20],
  ['small tree', 24],
  ['github tree', 20],
];
const WARM_UP_ROUNDS = 5;
const ROUNDS = 15;
const REQUESTS = 3000;

/** npm's `node` package supplies each version. */
function nodeBinary(major: number): string {
  return execSync(`npx --yes --package node@${major} -- node -p process.execPath`, {
    encoding: 'utf8',
  }).trim();
}

/** For each server, its microseconds of CPU per request in each round. The servers take turns. */
async function costs(tableName: TableName, major: number): Promise<number[][]> {
  const table = TABLES[tableName]();
  const requests = makeSamples(table, 500, 1, false).map(({ method, url }) => ({
    method: method as 'GET',
    path: url,
  }));
  const execPath = nodeBinary(major);
  const servers = SERVERS.map((name) => ({
    job: { name, table } satisfies ServerJob,
    worker: new Worker('server', { execPath, hasFlag: needsFlag(name) }),
    port: 0,
    rounds: [] as number[],
  }));
  try {
    for (const each of servers) each.port = await each.worker.ask<number>(each.job);
    for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
      for (const { worker, port, rounds } of servers) {
        const before = await worker.ask<number>({});
        const result = await autocannon({
          url: `http://127.0.0.1:${port}`,
          connections: 10,
          amount: REQUESTS,
          sampleInt: 20,
          requests,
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

export async function http(): Promise<void> {
  const rows = SERVERS.map((name): string[] => [name]);
  for (const [table, major] of COLUMNS) {
    const measured = await costs(table, major);
    SERVERS.forEach((name, i) => {
      const stock = needsFlag(name) ? measured[i - 1] : undefined;
      const own = measured[i]!;
      // The machine's speed varies, so each round is compared with the stock app's round just before it.
      const gain = stock && median(own.map((cost, round) => stock[round]! / cost));
      rows[i]!.push(figure(median(own)) + (gain ? ` (${figure(gain, 2)}×)` : ''));
    });
  }
  printTable(
    "Server CPU over loopback, µs per request, and requests per CPU second against that Express's stock app",
    [['server', ...COLUMNS.map(([table, major]) => `${table}, Node ${major}`)], ...rows],
  );
}
