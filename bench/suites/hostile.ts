import assert from 'node:assert/strict';
import { RE2JS } from 're2js';
import { figure, printTable } from '../report';
import { polaris } from '../routers';
import type { Dialect } from '../tables';

/** An ambiguous pattern, and the text that a near miss repeats. */
const CASES: [Dialect, string | RegExp, string][] = [
  ['polaris', '/*-*-*.js', '-'],
  ['polaris', '/*-*-*-*-*-*.js', '-'],
  ['polaris', '/:a-:b-:c.js', 'a-'],
  ['polaris', '/:a+/:b+/:c+/end', 'a/'],
  ['polaris', '/:x((a+)+b)', 'a'],
  ['polaris', '/:x((a|aa)*(a*)*b)', 'a'],
  ['polaris', /.*fly$/, 'f'],
  ['express4', '/*-*-*.js', '-'],
  ['express4', '/:a-:b-:c.js', 'a-'],
  ['express4', '/:a*/:b*/end', 'a/'],
  ['express5', '/*a/x/*b/y', 'x/'],
  ['express5', '/*a--:b--:c.js', 'a--'],
];

const PASSES = 20;

const nearMiss = (unit: string, length: number): string =>
  Buffer.from('/'.padEnd(length, unit)).toString();

/** The best of many, in milliseconds. */
function best(action: () => unknown, rounds = 40): number {
  let least = Infinity;
  for (let i = 0; i < rounds; i++) {
    const start = performance.now();
    action();
    least = Math.min(least, performance.now() - start);
  }
  return least;
}

/** re2js refuses lookarounds. */
function compileRe2js({ source, ignoreCase }: RegExp): RE2JS | undefined {
  try {
    return RE2JS.compile(
      source.replaceAll('[^]', '[\\s\\S]'),
      ignoreCase ? RE2JS.CASE_INSENSITIVE : 0,
    );
  } catch {
    return undefined;
  }
}

export function hostile(): void {
  const contests = CASES.map(([syntax, pattern, unit]) => {
    const router = polaris.Router({ syntax }).get(pattern, () => {});
    const paths = [nearMiss(unit, 1600), nearMiss(unit, 16_000)];
    for (const path of paths) assert.equal(router.find('GET', path), null);
    const peer = compileRe2js(polaris.pathToRegexp(pattern, null, { syntax }));
    const actions: (() => unknown)[] = paths.map((path) => () => router.find('GET', path));
    if (peer) actions.push(() => peer.matcher(paths[1]!).find());
    return { syntax, pattern, actions, times: actions.map(() => Infinity) };
  });
  for (let pass = 0; pass < PASSES; pass++) {
    for (const { actions, times } of contests) {
      actions.forEach((action, i) => (times[i] = Math.min(times[i]!, best(action, 5))));
    }
  }
  const rows = contests.map(({ syntax, pattern, times }) => {
    const [short, long, peer] = times as [number, number, number?];
    const name = `\`${String(pattern).replaceAll('|', '\\|')}\``;
    return [
      name,
      syntax,
      figure(short, 2),
      figure(long, 2),
      `${figure(long / short, 1)}×`,
      peer ? figure(peer, 2) : 'refuses',
    ];
  });
  printTable('Near misses, ms', [
    ['pattern', 'syntax', '1.6 KB', '16 KB', 'growth', 're2js, 16 KB'],
    ...rows,
  ]);

  const native = polaris.pathToRegexp('/*-*-*.js', null, { syntax: 'express4' });
  const ours = polaris.match('/*-*-*.js', { syntax: 'express4' });
  const re2js = RE2JS.compile(native.source, RE2JS.CASE_INSENSITIVE);
  const thousand = (action: (path: string) => unknown): string =>
    figure(
      best(() => Array.from({ length: 1000 }, () => action('/assets/app-main-4f2a9c1.js'))),
      2,
    );
  console.log(
    `\nExpress 4's own RegExp for /*-*-*.js at 1.6 KB: ${figure(best(() => native.test(nearMiss('-', 1600)), 2))} ms`,
  );
  console.log(
    `A short path that it matches, µs: ours ${thousand(ours)}, re2js ${thousand((path) => re2js.matcher(path).find())}`,
  );
}
