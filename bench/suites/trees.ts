import { timesIn } from '../race';
import { figure, printTable } from '../report';
import type { RouterName } from '../routers';
import type { TableName } from '../tables';

const TREES: TableName[] = ['small tree', 'github tree'];
const STOCK: RouterName[] = ['Express 4', 'Express 5'];
const OURS: RouterName[] = ['polaris', 'polaris, acrossMounts', 'polaris, instrument'];

const APPS: RouterName[][] = [
  ['Express 4 app', 'Express 4 app, flag', 'polaris adopts 4'],
  ['Express 5 app', 'Express 5 app, flag', 'polaris adopts 5'],
];

type Lead = (name: string, time: (name: string) => number) => number;

async function compare(title: string, names: readonly string[], lead: Lead): Promise<void> {
  const rows = names.map((name) => [name]);
  for (const table of TREES) {
    const time = await timesIn(names, { table });
    names.forEach((name, i) =>
      rows[i]!.push(figure(time(name)), `${figure(lead(name, time), 2)}×`),
    );
  }
  printTable(title, [['router', ...TREES.flatMap((table) => [table, 'lead'])], ...rows]);
}

export function trees(): Promise<void> {
  return compare(
    'Dispatch through a tree, ns per request, and the lead over the faster Express',
    ['floor', ...OURS, ...STOCK],
    (name, time) => Math.min(...STOCK.map(time)) / time(name),
  );
}

export function apps(): Promise<void> {
  return compare(
    'Through app.handle, ns per request, and the lead over the stock app of that Express',
    APPS.flat(),
    (name, time) =>
      time(APPS.find((names) => names.includes(name as RouterName))![0]!) / time(name),
  );
}
