import { courseName, timesIn, type Course } from '../race';
import { figure, printTable } from '../report';
import type { RouterName } from '../routers';

const COURSES: Course[] = [
  { table: 'small' },
  { table: 'github' },
  { table: 'github10' },
  { table: 'mixed' },
  { table: 'small', misses: true },
  { table: 'github', misses: true },
  { table: 'mixed', misses: true },
];

export async function dispatch(): Promise<void> {
  const names: RouterName[] = ['polaris', 'polaris as Express 4', 'Express 4', 'Express 5'];
  const rows = [['table', ...names, 'lead', 'lead as Express 4']];
  for (const course of COURSES) {
    const time = await timesIn(names, course);
    const lead = (name: string): string =>
      `${figure(Math.min(time('Express 4'), time('Express 5')) / time(name), 1)}×`;
    rows.push([
      courseName(course),
      ...names.map((name) => figure(time(name))),
      lead('polaris'),
      lead('polaris as Express 4'),
    ]);
  }
  printTable('Dispatch, ns per request, and the lead over the faster Express', rows);
}
