import { FINDERS } from '../finders';
import { courseName, race, type Course } from '../race';
import { figure, printTable } from '../report';

const COURSES: Course[] = [
  { table: 'small' },
  { table: 'github' },
  { table: 'github10' },
  { table: 'github', misses: true },
];

export async function lookup(contenders = Object.keys(FINDERS)): Promise<void> {
  const columns: Map<string, number | Error>[] = [];
  for (const course of COURSES) columns.push(await race('lookup', contenders, course));
  const refusals = new Set<string>();
  const cell = (name: string, result: number | Error): string => {
    if (typeof result === 'number') return figure(result);
    refusals.add(`${name}: ${result.message.split('\n')[0]}`);
    return 'fails';
  };
  const ratios = columns.map(
    (times) => Number(times.get('polaris')) / Number(times.get('memoirist')),
  );
  printTable('Lookup, ns per request', [
    ['router', ...COURSES.map(courseName)],
    ...contenders.map((name) => [name, ...columns.map((times) => cell(name, times.get(name)!))]),
    ['polaris ÷ memoirist', ...ratios.map((ratio) => `${figure(ratio, 2)}×`)],
  ]);
  for (const refusal of refusals) console.log(`\n${refusal}`);
}
