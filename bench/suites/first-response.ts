import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { figure, median, printTable } from '../report';
import { TABLES } from '../tables';

const REPEATS = 31;
const MODES = ['stock', 'flag', 'adopted'];
const SCRIPT = join(__dirname, '../workers/first-response.cjs');

type Run = [milliseconds: number, files: number];

export function firstResponse(): void {
  const routes = JSON.stringify(TABLES['small tree']().routes);
  const run = (name: string, mode: string): Run =>
    JSON.parse(
      execFileSync(process.execPath, [SCRIPT, name, mode, routes], { encoding: 'utf8' }),
    ) as Run;
  const rows = Object.entries({ 'Express 4': 'express4', 'Express 5': 'express' }).flatMap(
    ([title, name]) => {
      const turns = Array.from({ length: REPEATS }, () => MODES.map((mode) => run(name, mode)));
      return MODES.map((mode, i) => [
        `${title}, ${mode}`,
        figure(median(turns.map((turn) => turn[i]![0]))),
        figure(turns[0]![i]![1]),
        // The machine's speed varies, so each run is compared with the stock run of the same turn.
        `${figure(median(turns.map((turn) => turn[i]![0] / turn[0]![0])), 3)}×`,
      ]);
    },
  );
  printTable('From the first require to the first response of the small tree (medians)', [
    ['app', 'ms', 'files', 'against stock'],
    ...rows,
  ]);
}
