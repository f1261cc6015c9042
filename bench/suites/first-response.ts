import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { figure, median, printTable } from '../report';
import { TABLES } from '../tables';

const REPEATS = 41;
const SCRIPT = join(__dirname, '../workers/first-response.cjs');

type Run = [milliseconds: number, files: number];

export function firstResponse(): void {
  const routes = JSON.stringify(TABLES['small tree']().routes);
  const run = (name: string, mode: string): Run =>
    JSON.parse(
      execFileSync(process.execPath, [SCRIPT, name, mode, routes], { encoding: 'utf8' }),
    ) as Run;
  const rows = Object.entries({ 'Express 4': 'express4', 'Express 5': 'express' }).map(
    ([title, name]) => {
      const pairs = Array.from(
        { length: REPEATS },
        () => [run(name, 'stock'), run(name, 'adopted')] as const,
      );
      const shown = (side: 0 | 1): string =>
        `${figure(median(pairs.map((pair) => pair[side][0])))} ms, ${pairs[0]![side][1]} files`;
      // The machine swings, so each run is held against the one beside it.
      const longer = median(pairs.map(([[stock], [adopted]]) => adopted / stock - 1));
      return [title, shown(0), shown(1), `${figure(100 * longer, 1)}%`];
    },
  );
  printTable('From the first require to the first response of the small tree (medians)', [
    ['app', 'stock', 'adopted', 'longer by'],
    ...rows,
  ]);
}
