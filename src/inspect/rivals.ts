import type { Layer } from '../registry/layer';
import { compareHits } from '../order/order';
import { looksLikeGuard, overtakenMessage } from '../order/overtaken';
import { isRouteOrRouter } from '../registry/registry';
import { byRank, compareRanks } from '../rank/rank';
import type { Form } from '../table/form';
import type { Finding } from './finding';
import { ownMethods, type Survey } from './survey';

// Findings about two layers that match the same request.

/** Each route for each of its methods, with each route or mounted router declared after it that serves it. */
export function* pairs(
  survey: Survey,
  isOfInterest: (earlier: Layer, method: string) => boolean,
): Generator<[Layer, Layer, string]> {
  const layers = survey.layers.filter(isRouteOrRouter);
  for (const [i, earlier] of layers.entries()) {
    for (const method of contestedMethods(earlier).filter((each) => isOfInterest(earlier, each))) {
      for (let j = i + 1; j < layers.length; j++) {
        if (layers[j]!.serves(method)) yield [earlier, layers[j]!, method];
      }
    }
  }
}

/** An `all` route that cannot pass a request on competes like any other. GET stands for its methods. */
function contestedMethods(layer: Layer): string[] {
  const own = ownMethods(layer);
  return own.length === 0 && layer.route?.stack.every(({ arity }) => arity < 3) ? ['GET'] : own;
}

/** Whether the second form may go ahead of the first. */
export function mayOvertake(x: Form, y: Form): boolean {
  return (compareRanks(x.rank, y.rank)?.sign ?? byRank(x.rank, y.rank)) > 0;
}

export function* ties(survey: Survey): Generator<Finding> {
  const rankAlike = (x: Form, y: Form): boolean => byRank(x.rank, y.rank) === 0;
  const reported = new Set<string>();
  for (const [earlier, later, method] of pairs(survey, () => true)) {
    for (const path of survey.sharedPaths(earlier, later, rankAlike)) {
      const [a, b] = survey
        .run(method, path)
        .filter(({ owner }) => owner === earlier || owner === later);
      if (!a || !b || compareHits(a, b, method).rule !== 'declared-first') continue;
      // Ten copies of a route are nine findings, not forty-five.
      if (reported.has(`${method} ${later.index}`)) break;
      reported.add(`${method} ${later.index}`);
      const patterns = [survey.nameOf(earlier), survey.nameOf(later)];
      const message = `${method} ${patterns[0]} and ${method} ${patterns[1]} are equally specific, so the one declared first wins.`;
      yield { kind: 'tie', method, patterns, ...survey.example(path), message };
      break;
    }
  }
}

export function* overtakenGuards(survey: Survey): Generator<Finding> {
  const reported = new Set<Layer>();
  for (const [earlier, later, method] of pairs(survey, looksLikeGuard)) {
    if (reported.has(earlier)) continue;
    for (const path of survey.sharedPaths(earlier, later, mayOvertake)) {
      const [first, second] = survey
        .run(method, path)
        .filter(({ owner }) => owner === earlier || owner === later);
      if (first?.owner !== later || !second) continue;
      reported.add(earlier);
      const patterns = [survey.nameOf(earlier), survey.nameOf(later)];
      const winner = later.route ? `${method} ${patterns[1]}` : `the router at ${patterns[1]}`;
      const message = overtakenMessage(`${method} ${patterns[0]}`, winner);
      yield { kind: 'overtaken', method, patterns, ...survey.example(path), message };
      break;
    }
  }
}
