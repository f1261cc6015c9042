import { figure, printTable } from '../report';
import { once } from '../worker';
import type { DeclareJob } from '../workers/declare';
import { KINDS } from '../kinds';

const REPEATS = 2;

export async function declare(): Promise<void> {
  const rows = [['routes', 'count', 'ms', 'at 10×', 'growth']];
  for (const [kind, { count = 1200 }] of Object.entries(KINDS)) {
    const best = [Infinity, Infinity];
    for (let i = 0; i < 2 * REPEATS; i++) {
      const job: DeclareJob = { kind, count: count * 10 ** (i % 2) };
      best[i % 2] = Math.min(best[i % 2]!, await once<number>('declare', job));
    }
    const [few, many] = best as [number, number];
    rows.push([kind, figure(count), figure(few), figure(many), `${figure(many / few, 1)}×`]);
  }
  printTable('Declaring, and a first request, in a new process', rows);
}
