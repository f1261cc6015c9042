import { figure, median, printTable } from '../report';
import { TABLES } from '../tables';
import { once } from '../worker';
import type { Startup, StartupJob } from '../workers/startup';

const REPEATS = 5;

export async function startup(): Promise<void> {
  const tables = [TABLES.github(), TABLES.github10()];
  const jobs = [false, true]
    .flatMap((alternates) =>
      (['polaris', 'polaris, instrument', 'Express 5'] as const).flatMap((name) =>
        tables.map((table): StartupJob => ({ name, table, alternates })),
      ),
    )
    // Express scans, so this one is quadratic and takes most of a minute.
    .filter(
      ({ name, table, alternates }) => !(name === 'Express 5' && alternates && table === tables[1]),
    );
  const runs = jobs.map((): Startup[] => []);
  for (let i = 0; i < REPEATS; i++) {
    for (const [j, job] of jobs.entries()) runs[j]!.push(await once<Startup>('startup', job));
  }
  printTable('Registering and a first request, in a new process (medians)', [
    ['router', 'routes', 'requests', 'ms', 'heap, KB'],
    ...jobs.map(({ name, table, alternates }, j) => [
      name,
      figure(table.routes.length),
      alternates ? 'after each route' : 'one',
      figure(median(runs[j]!.map(({ milliseconds }) => milliseconds)), 1),
      figure(median(runs[j]!.map(({ bytes }) => bytes)) / 1024),
    ]),
  ]);
}
