import { polaris } from '../routers';
import {
  contestOf,
  isFree,
  isReported,
  numbered,
  shareOfLimit,
  timeExpress4,
  timeRequest,
  type Contest,
} from './contest';
import { Generator, type Draw } from './generator';

const PATHS_EACH = 8;
const MORE_TRIES = 15;

export interface Finding {
  readonly draw: Draw;
  readonly contest: Contest;
  readonly path: string;
  readonly ours: number;
  /** Of the limit. Express 4 runs only where it could raise the limit above our time. */
  readonly share: number;
}

/** The worst path for each of `count` random patterns or tables, the worst of them first. */
export function search(
  seed: number,
  count: number,
  routes: number,
  keep: number,
): { worst: Finding[]; shares: number[]; unreported: number } {
  const generator = new Generator(seed);
  const shares: number[] = [];
  let worst: Finding[] = [];
  let unreported = 0;
  while (shares.length < count) {
    const draw = generator.draw(routes);
    const contest = tryContest(draw, routes);
    if (!contest) continue;
    const paths = Array.from({ length: PATHS_EACH }, () => draw.path());
    const finding = paths.map((path) => measure(draw, contest, path)).sort(byShare)[0]!;
    shares.push(finding.share);
    if (finding.share > 1 && !isReported(contest)) unreported++;
    worst = [...worst, finding].sort(byShare).slice(0, keep);
  }
  return { worst, shares, unreported };
}

const byShare = (a: Finding, b: Finding): number => b.share - a.share;

/** Not every string of pieces is a pattern. */
function tryContest({ syntax, source }: Draw, routes: number): Contest | undefined {
  try {
    return contestOf(syntax, numbered(source, routes));
  } catch (error) {
    if (error instanceof polaris.PatternError) return undefined;
    throw error;
  }
}

function measure(draw: Draw, contest: Contest, path: string): Finding {
  let ours = timeRequest(contest.ours, path, 2);
  // A slow time may be only the collector, the compiler or the machine, so it gets more tries.
  for (let tries = 0; tries < MORE_TRIES && !isFree(2 * ours); tries++)
    ours = Math.min(ours, timeRequest(contest.ours, path, 1));
  const express4 = isFree(ours) ? 0 : timeExpress4(contest, path, 3);
  return { draw, contest, path, ours, share: shareOfLimit(ours, express4) };
}
