import { needsFlag } from './routers';
import { TABLES, type RouteTable, type TableName } from './tables';
import { Worker } from './worker';

export interface Course {
  readonly table: TableName;
  readonly misses?: boolean;
}

export interface RaceJob {
  readonly kind: 'lookup' | 'dispatch';
  readonly contender: string;
  readonly table: RouteTable;
  readonly misses: boolean;
}

const PROCESSES = 2;
const ROUNDS = 12;

export function courseName({ table, misses }: Course): string {
  return misses ? `${table}, misses` : table;
}

/**
 * Nanoseconds per request in each contender's best round, or why it could not run. The contenders
 * take turns round by round, and all start afresh a few times, since a process can be unlucky.
 */
export async function race(
  kind: RaceJob['kind'],
  contenders: readonly string[],
  course: Course,
): Promise<Map<string, number | Error>> {
  const table = TABLES[course.table]();
  const results = new Map<string, number | Error>();
  for (let start = 0; start < PROCESSES; start++) {
    const workers = new Map<string, Worker>();
    for (const contender of contenders) {
      const worker = new Worker('race', { hasFlag: needsFlag(contender) });
      try {
        await worker.ask({
          kind,
          contender,
          table,
          misses: course.misses ?? false,
        } satisfies RaceJob);
        workers.set(contender, worker);
      } catch (error) {
        worker.stop();
        if (contender.startsWith('polaris')) throw error;
        results.set(contender, error as Error);
      }
    }
    for (let seed = 1; seed <= ROUNDS; seed++) {
      for (const [contender, worker] of workers) {
        const time = await worker.ask<number>({ seed });
        results.set(
          contender,
          Math.min(time, (results.get(contender) as number | undefined) ?? Infinity),
        );
      }
    }
    for (const worker of workers.values()) worker.stop();
  }
  return results;
}

/** A race of dispatch, in which every contender must finish. */
export async function timesIn(
  contenders: readonly string[],
  course: Course,
): Promise<(contender: string) => number> {
  const results = await race('dispatch', contenders, course);
  for (const result of results.values()) if (result instanceof Error) throw result;
  return (contender) => results.get(contender) as number;
}
