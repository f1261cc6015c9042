import { courseName, timesIn, type Course } from '../race';
import { figure, printTable } from '../report';
import type { RouterName } from '../routers';

const COURSES: Course[] = [
  { table: 'small' },
  { table: 'github' },
  { table: 'github10' },
  { table: 'mixed' },
  { table: 'github', misses: true },
];

export async function dispatch(): Promise<void> {
  const names: RouterName[] = ['polaris', 'Express 4', 'Express 5'];
  const rows = [['table', ...names, 'lead']];
  for (const course of COURSES) {
    const time = await timesIn(names, course);
    const lead = Math.min(time('Express 4'), time('Express 5')) / time('polaris');
    rows.push([
      courseName(course),
      ...names.map((name) => figure(time(name))),
      `${figure(lead, 2)}×`,
    ]);
  }
  printTable('Dispatch, ns per request, and the lead over the faster Express', rows);
}
