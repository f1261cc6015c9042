import { RE2JS } from 're2js';
import { CASES } from '../hostile/cases';
import {
  contestOf,
  isReported,
  numbered,
  PATIENCE_MS,
  shareOfLimit,
  timeExpress4,
  timeRequest,
  type Source,
} from '../hostile/contest';
import { search } from '../hostile/search';
import { figure, median, printTable } from '../report';
import { polaris, ROUTERS } from '../routers';
import type { Dialect } from '../tables';

const SEED = Number(process.env.SEED ?? 1);
const WORST_SHOWN = 4;

const nameOf = (source: Source): string => `\`${String(source).replaceAll('|', '\\|')}\``;
const express4Figure = (ms: number): string =>
  ms === Infinity ? `> ${PATIENCE_MS}` : figure(ms, 2);

/** The best of so many, in milliseconds. */
function best(action: () => unknown, rounds: number): number {
  let least = Infinity;
  for (let i = 0; i < rounds; i++) {
    const start = performance.now();
    action();
    least = Math.min(least, performance.now() - start);
  }
  return least;
}

/** re2js refuses lookarounds and large counts. */
function re2jsFigure(syntax: Dialect, pattern: Source, path: string): string {
  const { source, ignoreCase } = polaris.pathToRegexp(pattern, null, { syntax });
  let peer: RE2JS;
  try {
    peer = RE2JS.compile(
      source.replaceAll('[^]', '[\\s\\S]'),
      ignoreCase ? RE2JS.CASE_INSENSITIVE : 0,
    );
  } catch {
    return 'refuses';
  }
  return figure(
    best(() => peer.matcher(path).find(), 5),
    2,
  );
}

function knownCases(): void {
  const rows = CASES.map(({ syntax, source, routes, paths }) => {
    const contest = contestOf(syntax, numbered(source, routes));
    const results = paths.map((path) => {
      const ours = timeRequest(contest.ours, path, routes > 1 ? 10 : 40);
      const express4 = timeExpress4(contest, path, 3);
      return { path, ours, express4, share: shareOfLimit(ours, express4) };
    });
    const { path, ours, express4, share } = results.sort((a, b) => b.share - a.share)[0]!;
    return [
      nameOf(source),
      syntax,
      figure(routes),
      figure(ours, 2),
      express4Figure(express4),
      `${figure(share, 2)}×`,
      figure(Math.max(...results.map((result) => result.ours)), 2),
      routes > 1 ? '' : re2jsFigure(syntax, source, path),
    ];
  });
  printTable('16 KB paths, ms, on the path that comes nearest to the limit', [
    ['pattern', 'syntax', 'routes', 'polaris', 'Express 4', 'of the limit', 'our slowest', 're2js'],
    ...rows,
  ]);
}

function searchedCases(count: number, routes: number): void {
  const { worst, shares, unreported } = search(SEED, count, routes, WORST_SHOWN);
  const over = shares.filter((share) => share > 1).length;
  const subject = routes > 1 ? `tables of ${figure(routes)} routes` : 'patterns';
  printTable(
    `${figure(count)} random ${subject}, seed ${SEED}: ${over} over the limit, ${unreported} of them not reported by check(), the median at ${figure(median(shares), 2)}× of it. The worst, ms`,
    [
      ['pattern', 'syntax', 'polaris', 'Express 4', 'of the limit', 'check()'],
      ...worst.map(({ draw, contest, path, ours, share }) => [
        nameOf(draw.source),
        draw.syntax,
        figure(ours, 2),
        express4Figure(timeExpress4(contest, path, 3)),
        `${figure(share, 2)}×`,
        isReported(contest) ? 'slow' : '',
      ]),
    ],
  );
}

function longPatterns(): void {
  const optionals = [...'abcdefgh'].map((name) => `{/${name}/:${name}}`).join('');
  const rows = Object.entries({
    'one long segment, then the optional parts': `/${'x'.repeat(8000)}${optionals}`,
    'the optional parts, then one long segment': `${optionals}/${'x'.repeat(8000)}`,
    'the optional parts, then 4,000 segments': `${optionals}${'/x'.repeat(4000)}`,
  }).map(([name, pattern]) => {
    const ours = best(
      () =>
        polaris
          .Router({ syntax: 'express5' })
          .get(pattern, () => {})
          .find('GET', '/'),
      3,
    );
    const express5 = best(() => ROUTERS['Express 5'].create().get(pattern, () => {}), 3);
    return [name, figure(ours), figure(express5)];
  });
  printTable('Declaring an Express 5 pattern of 8 KB with eight optional parts, ms', [
    ['pattern', 'polaris', 'Express 5'],
    ...rows,
  ]);
}

export function hostile(): void {
  // The tables overtake their own routes on purpose.
  process.removeAllListeners('warning');
  knownCases();
  searchedCases(2000, 1);
  searchedCases(40, 1000);
  longPatterns();
}
