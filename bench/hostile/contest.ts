import { createContext, Script } from 'node:vm';
import type express from 'express';
import { polaris, ROUTERS, send } from '../routers';
import type { Dialect } from '../tables';

export const PATH_LENGTH = 16_000;
const FREE_MS = 2;
/** Express 4 is stopped here, since some of these would take it years. */
export const PATIENCE_MS = 150;

export type Source = string | RegExp;

export interface Contest {
  readonly ours: express.Router;
  /** Built only if it is asked for. */
  express4(): express.Router;
}

/** The same routes in both routers. Express 4 gets another syntax's pattern as a RegExp. */
export function contestOf(syntax: Dialect, sources: readonly Source[]): Contest {
  const ours: express.Router = polaris.Router({ syntax });
  for (const source of sources) ours.get(source, () => {});
  let theirs: express.Router | undefined;
  const build = (): express.Router => {
    const router = ROUTERS['Express 4'].create();
    for (const source of sources) {
      const own = syntax === 'express4' ? source : polaris.pathToRegexp(source, null, { syntax });
      router.get(own, () => {});
    }
    return router;
  };
  return { ours, express4: () => (theirs ??= build()) };
}

const decoy: express.Router = polaris.Router().get('/*-*-*.js', () => {});

/** We keep what we read of the latest long URL, for the next router. No round may gain by that. */
function displaceLatestUrl(): void {
  for (const end of ['', '%'])
    send(decoy, { method: 'GET', url: `/${'-'.repeat(400)}${end}` }, () => {});
}

/** The best of so many requests, in ms. Each gets a new string, as in a server. */
export function timeRequest(router: express.Router, path: string, rounds: number): number {
  let least = Infinity;
  for (let i = 0; i < rounds; i++) {
    const url = Buffer.from(path, 'latin1').toString('latin1');
    displaceLatestUrl();
    const start = performance.now();
    send(router, { method: 'GET', url }, () => {});
    least = Math.min(least, performance.now() - start);
  }
  return least;
}

const context = createContext({ action: () => 0 });
const callAction = new Script('action()');

/** Infinity if no request ends in time. Only a script's timeout can stop a running RegExp. */
export function timeExpress4(contest: Contest, path: string, rounds: number): number {
  const router = contest.express4();
  // V8 interprets a RegExp on its first run, and compiles it on its second.
  timeRequest(router, '/', 2);
  let least = Infinity;
  context.action = (): number => timeRequest(router, path, 1);
  try {
    for (let i = 0; i < rounds; i++)
      least = Math.min(least, callAction.runInContext(context, { timeout: PATIENCE_MS }) as number);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
  }
  return least;
}

/** Our time as a share of the limit: 2 ms or twice Express 4's time, whichever is more. */
export function shareOfLimit(ours: number, express4: number): number {
  return ours / Math.max(FREE_MS, 2 * Math.min(express4, PATIENCE_MS));
}

export function isReported({ ours }: Contest): boolean {
  return (ours as unknown as ReturnType<typeof polaris.Router>)
    .check()
    .some(({ kind }) => kind === 'slow');
}

export const isFree = (ms: number): boolean => ms <= FREE_MS;

/** `start`, then `unit` over and over, then `end`. */
export function longPath(start: string, unit: string, end = '', length = PATH_LENGTH): string {
  const rounds = Math.floor((length - start.length - end.length) / unit.length);
  return start + unit.repeat(Math.max(0, rounds)) + end;
}

/** One route, or a table in which each has its number in place of `N`. */
export function numbered(source: Source, count: number): Source[] {
  return Array.from({ length: count }, (_, i) =>
    typeof source === 'string'
      ? source.replaceAll('N', String(i))
      : new RegExp(source.source.replaceAll('N', String(i)), source.flags),
  );
}
