import autocannon from 'autocannon';
import assert from 'node:assert/strict';
import { median } from './report';
import type { Worker } from './worker';

export interface Target {
  /** The server's process, which answers an empty message with its CPU time. */
  readonly worker: Worker;
  readonly load: autocannon.Options;
}

const WARM_UP_ROUNDS = 5;
const ROUNDS = 15;
const REQUESTS = 3000;

/** For each server, its microseconds of CPU per request in each round. The servers take turns. */
export async function costsInTurns(targets: readonly Target[]): Promise<number[][]> {
  const costs = targets.map((): number[] => []);
  for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
    for (const [i, { worker, load }] of targets.entries()) {
      const before = await worker.ask<number>({});
      const result = await autocannon({
        ...load,
        connections: 10,
        amount: REQUESTS,
        sampleInt: 20,
      });
      assert.equal(result['2xx'], REQUESTS);
      costs[i]!.push(((await worker.ask<number>({})) - before) / REQUESTS);
    }
  }
  return costs.map((rounds) => rounds.slice(WARM_UP_ROUNDS));
}

/** The machine's speed varies, so each round is compared with the same round of the other server. */
export function gainOver(other: readonly number[], own: readonly number[]): number {
  return median(own.map((cost, round) => other[round]! / cost));
}
