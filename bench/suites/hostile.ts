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

/** re2js on the same regex; it refuses lookarounds. */
function re2jsTime(regexp: RegExp, path: string): string {
  let compiled: RE2JS;
  try {
    compiled = RE2JS.compile(
      regexp.source.replaceAll('[^]', '[\\s\\S]'),
      regexp.ignoreCase ? RE2JS.CASE_INSENSITIVE : 0,
    );
  } catch {
    return 'refuses';
  }
  return figure(
    best(() => compiled.matcher(path).find()),
    2,
  );
}

export function hostile(): void {
  const rows = CASES.map(([syntax, pattern, unit]) => {
    const router = polaris.Router({ syntax }).get(pattern, () => {});
    const [long, short] = [16_000, 1600].map((length) => {
      const path = nearMiss(unit, length);
      assert.equal(router.find('GET', path), null);
      return best(() => router.find('GET', path));
    }) as [number, number];
    const peer = re2jsTime(polaris.pathToRegexp(pattern, null, { syntax }), nearMiss(unit, 16_000));
    return [
      `\`${String(pattern).replaceAll('|', '\\|')}\``,
      syntax,
      figure(short, 3),
      figure(long, 2),
      `${figure(long / short, 1)}×`,
      peer,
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
