import { execSync } from 'node:child_process';
import { costsInTurns, gainOver, type Target } from '../load';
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

/** npm's `node` package supplies each version. */
function nodeBinary(major: number): string {
  return execSync(`npx --yes --package node@${major} -- node -p process.execPath`, {
    encoding: 'utf8',
  }).trim();
}

async function costs(tableName: TableName, major: number): Promise<number[][]> {
  const table = TABLES[tableName]();
  const requests = makeSamples(table, 500, 1, false).map(({ method, url }) => ({
    method: method as 'GET',
    path: url,
  }));
  const execPath = nodeBinary(major);
  const workers = SERVERS.map(
    (name) => new Worker('server', { execPath, hasFlag: needsFlag(name) }),
  );
  try {
    const targets: Target[] = [];
    for (const [i, worker] of workers.entries()) {
      const port = await worker.ask<number>({ name: SERVERS[i]!, table } satisfies ServerJob);
      targets.push({ worker, load: { url: `http://127.0.0.1:${port}`, requests } });
    }
    return await costsInTurns(targets);
  } finally {
    for (const worker of workers) worker.stop();
  }
}

export async function http(): Promise<void> {
  const rows = SERVERS.map((name): string[] => [name]);
  for (const [table, major] of COLUMNS) {
    const measured = await costs(table, major);
    SERVERS.forEach((name, i) => {
      const stock = needsFlag(name) ? measured[i - 1] : undefined;
      const own = measured[i]!;
      const gain = stock && gainOver(stock, own);
      rows[i]!.push(figure(median(own)) + (gain ? ` (${figure(gain, 2)}×)` : ''));
    });
  }
  printTable(
    "Server CPU over loopback, µs per request, and requests per CPU second against that Express's stock app",
    [['server', ...COLUMNS.map(([table, major]) => `${table}, Node ${major}`)], ...rows],
  );
}
