import { courseName, race, type Course } from '../race';
import { figure, printTable } from '../report';
import { ROUTERS } from '../routers';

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
  const names = Object.keys(ROUTERS);
  const rows = [['table', ...names, 'lead', 'lead as Express 4']];
  for (const course of COURSES) {
    const results = await race('dispatch', names, course);
    const time = (name: string): number => {
      const result = results.get(name)!;
      if (result instanceof Error) throw result;
      return result;
    };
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
