import assert from 'node:assert/strict';
import { FINDERS, type Finder, type FinderName } from '../finders';
import { buildFloor } from '../floor';
import type { RaceJob } from '../race';
import { makeSamples, type Sample } from '../requests';
import {
  ROUTERS,
  assertIsAsNamed,
  buildRouter,
  send,
  sendToApp,
  type Answer,
  type RouterName,
} from '../routers';
import { revive, type RouteSpec, type RouteTable } from '../tables';
import { answer } from '../worker';

interface Runner {
  /** Throws on a wrong answer. */
  verify(sample: Sample): Promise<void>;
  /** Milliseconds for all the samples. */
  time(samples: readonly Sample[]): Promise<number>;
}

const MAX_REQUESTS = 20_000;
const MIN_REQUESTS = 300;
const ROUND_MS = 100;
const WARM_UP_ROUNDS = 5;

// Keeps the optimiser from dropping a result.
export let sink: unknown;

/**
 * Moves the samples out of the young generation, so that copying them is not timed. A full
 * collection with no request alive would also throw away every contender's optimised code.
 */
function promoteSamples(): void {
  for (let i = 0; i < 2; i++) gc!({ type: 'minor' });
}

function expectAnswer(
  { method, url, route, params }: Sample,
  table: RouteTable,
  template?: string,
  actual: object = {},
): void {
  const flat = Object.entries(actual).flatMap(([name, value]) =>
    /^\d/.test(name) ? [] : [[name, String(value)]],
  );
  assert.deepEqual(
    [template, Object.fromEntries(flat)],
    [table.routes[route]?.template, params],
    `wrong answer to ${method} ${url}`,
  );
}

function lookupRunner({ find, read }: Finder, table: RouteTable): Runner {
  return {
    async verify(sample) {
      const found = read(find(sample.method, sample.url));
      expectAnswer(sample, table, found?.template, found?.params);
    },
    async time(samples) {
      const methods = samples.map(({ method }) => method);
      const urls = samples.map(({ url }) => url);
      const held: unknown[] = [undefined];
      promoteSamples();
      const start = performance.now();
      for (let i = 0; i < urls.length; i++) held[0] = find(methods[i]!, urls[i]!);
      const elapsed = performance.now() - start;
      sink = held;
      return elapsed;
    },
  };
}

function dispatchRunner(name: RouterName | 'floor', table: RouteTable): Runner {
  let pending = 0;
  let lastRoute = -1;
  let lastParams: object | undefined;
  const onMiss = (): void => void pending--;
  const onRoute: Answer = (route, req) => {
    pending--;
    lastRoute = route;
    lastParams = req.params;
  };
  const router = name === 'floor' ? buildFloor(table, onRoute) : buildRouter(name, table, onRoute);
  if (name !== 'floor') assertIsAsNamed(name, router);
  const deliver = name !== 'floor' && 'isApp' in ROUTERS[name] ? sendToApp : send;

  async function run(samples: readonly Sample[]): Promise<number> {
    pending = samples.length;
    const start = performance.now();
    for (const { method, url } of samples) deliver(router, { method, url }, onMiss);
    while (pending > 0) await new Promise(setImmediate);
    return performance.now() - start;
  }

  return {
    async verify(sample) {
      [lastRoute, lastParams] = [-1, undefined];
      await run([sample]);
      expectAnswer(sample, table, table.routes[lastRoute]?.template, lastParams);
    },
    time(samples) {
      promoteSamples();
      return run(samples);
    },
  };
}

let round: (seed: number) => Promise<number>;

answer(async (message: RaceJob | { seed: number }) => {
  if ('seed' in message) return round(message.seed);
  const { kind, contender, misses } = message;
  const whole = revive(message.table);
  // Most lookup peers cannot read GitHub's one route with two parameters in a segment. Only ours
  // carries it there, and nobody is asked for it.
  const isCommon = ({ template }: RouteSpec): boolean =>
    kind !== 'lookup' || !/:[^/]*:/.test(template);
  const table = { ...whole, routes: whole.routes.filter(isCommon) };
  const runner =
    kind === 'lookup'
      ? lookupRunner(
          await FINDERS[contender as FinderName](contender === 'polaris' ? whole : table),
          table,
        )
      : dispatchRunner(contender as RouterName, table);
  for (const sample of makeSamples(table, 1000, 0, misses)) await runner.verify(sample);

  let count = MIN_REQUESTS;
  round = async (seed) =>
    ((await runner.time(makeSamples(table, count, seed, misses))) * 1e6) / count;
  for (let i = 1; i <= WARM_UP_ROUNDS; i++) {
    const fitting = Math.round((ROUND_MS * 1e6) / (await round(-i >>> 0)));
    count = Math.max(MIN_REQUESTS, Math.min(MAX_REQUESTS, fitting));
  }
  return undefined;
});
