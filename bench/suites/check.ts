import { figure, printTable } from '../report';
import { buildRouter, type RouterName, type polaris } from '../routers';
import { TABLES, type TableName } from '../tables';
import { timeSiblings } from './siblings';

const NAMES: RouterName[] = ['polaris', 'polaris as Express 4'];
const CHECKED: TableName[] = ['github', 'github tree', 'github10'];

export function check(): void {
  const rows = CHECKED.map((name) => {
    const table = TABLES[name]();
    const cells = NAMES.flatMap((kit) => {
      const router = buildRouter(kit, table, () => {}) as ReturnType<typeof polaris.Router>;
      const start = performance.now();
      const { length } = router.check();
      return [figure(performance.now() - start), figure(length)];
    });
    return [name, figure(table.routes.length), ...cells];
  });
  printTable('check(), ms', [
    ['table', 'routes', ...NAMES.flatMap((name) => [name, 'findings'])],
    ...rows,
  ]);
  timeSiblings('check()', (router) => (router as ReturnType<typeof polaris.Router>).check());
}
