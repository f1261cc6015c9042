import { figure } from '../report';
import { buildRouter, polaris } from '../routers';
import { TABLES } from '../tables';

export function check(): void {
  for (const name of ['polaris', 'polaris as Express 4'] as const) {
    const router = buildRouter(name, TABLES.github(), () => {}) as ReturnType<
      typeof polaris.Router
    >;
    const start = performance.now();
    const findings = router.check();
    console.log(
      `\ncheck() on the GitHub table, ${name}: ${figure(performance.now() - start)} ms, ${findings.length} findings`,
    );
  }
}
