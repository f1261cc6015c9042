import { figure, printTable } from '../report';
import { TABLES } from '../tables';
import { once } from '../worker';

export async function heap(): Promise<void> {
  const rows = [['table', '0', '250,000', '500,000', '750,000', '1,000,000']];
  for (const name of ['github', 'mixed'] as const) {
    const sizes = await once<number[]>('heap', TABLES[name]());
    rows.push([name, ...sizes.map((bytes) => figure(bytes / 1024))]);
  }
  printTable('Heap in KB after so many distinct URLs', rows);
}
