import { KINDS } from '../kinds';
import { polaris } from '../routers';
import { answer } from '../worker';

export interface DeclareJob {
  readonly kind: string;
  readonly count: number;
}

process.removeAllListeners('warning');

answer(({ kind, count }: DeclareJob): number => {
  const { options, declare } = KINDS[kind]!;
  const start = performance.now();
  const router = polaris.Router(options);
  declare(router, count);
  router.find('GET', '/r1/r1');
  return performance.now() - start;
});
