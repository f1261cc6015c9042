import { pathBelow } from '../dispatch/mount';
import type { Layer } from '../dispatch/layer';
import { compareHits } from '../dispatch/order';
import { looksLikeGuard, overtakenMessage } from '../dispatch/overtaken';
import { mountedRegistry, type Registry } from '../dispatch/registry';
import type { Order } from '../dispatch/settings';
import { joinPatterns } from '../dispatch/trail';
import { obstacleToLinearTime } from '../match/safety';
import { byRank, compareRanks } from '../rank/rank';
import type { Form } from '../table/form';
import type { Finding } from './finding';
import { samplePaths } from './samples';
import { Survey, ownMethods } from './survey';
import { findShadow } from './unreachable';

export function check(registry: Registry): Finding[] {
  return checkRouter(new Survey(registry, '', ''));
}

function checkRouter(survey: Survey): Finding[] {
  const isRanked = survey.registry.settings.order === 'specificity';
  const rivalries = isRanked
    ? [...ties(survey), ...overtakenGuards(survey)]
    : [...orderChanges(survey)];
  const mounted = survey.layers.flatMap((layer) => mountedSurveys(survey, layer));
  return [
    ...rivalries,
    ...unreachable(survey, rivalries),
    ...notLinear(survey),
    ...mounted.flatMap(checkRouter),
  ];
}

function mountedSurveys(survey: Survey, layer: Layer): Survey[] {
  const inner = mountedRegistry(layer);
  const [pattern] = layer.patterns;
  if (!inner || !pattern) return [];
  const { example } = survey.example(samplePaths(layer)[0]);
  return [new Survey(inner, joinPatterns(survey.mounts, pattern.source), example)];
}

/** Each route for each of its methods, with each route or mounted router declared after it that serves it. */
function* pairs(
  survey: Survey,
  isOfInterest: (earlier: Layer, method: string) => boolean,
): Generator<[Layer, Layer, string]> {
  const layers = survey.layers.filter((layer) => layer.route ?? mountedRegistry(layer));
  for (const [i, earlier] of layers.entries()) {
    for (const method of ownMethods(earlier).filter((each) => isOfInterest(earlier, each))) {
      for (let j = i + 1; j < layers.length; j++) {
        if (layers[j]!.serves(method)) yield [earlier, layers[j]!, method];
      }
    }
  }
}

function* ties(survey: Survey): Generator<Finding> {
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

/** Whether the second form may go ahead of the first. */
function mayOvertake(x: Form, y: Form): boolean {
  return (compareRanks(x.rank, y.rank)?.sign ?? byRank(x.rank, y.rank)) > 0;
}

function* overtakenGuards(survey: Survey): Generator<Finding> {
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

function* orderChanges(survey: Survey): Generator<Finding> {
  const reported = new Set<string>();
  for (const [earlier, later, method] of pairs(survey, () => true)) {
    for (const path of contestedPaths(survey, earlier, later)) {
      const [now, then] = (['registration', 'specificity'] as const).map((order) =>
        winnerAt(survey, method, path, order),
      );
      if (!now || !then || now.layer === then.layer) continue;
      const key = JSON.stringify([method, now.name, then.name]);
      if (reported.has(key)) continue;
      reported.add(key);
      const message = `${method} ${now.name} wins now; with order: 'specificity', ${then.name} would.`;
      yield {
        kind: 'order-change',
        method,
        patterns: [now.name, then.name],
        ...survey.example(path),
        message,
      };
    }
  }
}

function contestedPaths(survey: Survey, earlier: Layer, later: Layer): string[] {
  const shared = [...survey.sharedPaths(earlier, later, mayOvertake)];
  return later.route || shared.length === 0 ? shared : [...shared, ...routePaths(later)];
}

/** Sample paths of a route, or of all the routes under a mount. */
function routePaths(layer: Layer): string[] {
  if (layer.route) return samplePaths(layer);
  const below = mountedRegistry(layer)?.layers.flatMap(routePaths) ?? [];
  return samplePaths(layer).flatMap((mount) => below.map((path) => joinPatterns(mount, path)));
}

/** The first route to run, through mounts, with `order` in place of the surveyed router's own. */
function winnerAt(
  survey: Survey,
  method: string,
  path: string,
  order?: Order,
): { layer: Layer; name: string } | undefined {
  for (const { owner, pattern, match } of survey.run(method, path, order)) {
    // An `all` route with a wildcard is taken to pass requests on.
    if (owner.route && !(owner.isGuard(method) && owner.hasWildcard))
      return { layer: owner, name: survey.nameOf(owner) };
    const [inner] = mountedSurveys(survey, owner);
    const winner = inner && winnerAt(inner, method, pathBelow(pattern.prefix(path, match), path));
    if (winner) return winner;
  }
  return undefined;
}

function* unreachable(survey: Survey, known: readonly Finding[]): Generator<Finding> {
  for (const layer of survey.layers) {
    for (const method of ownMethods(layer)) {
      const shadow = findShadow(survey, layer, method);
      if (!shadow) continue;
      const name = survey.nameOf(layer);
      const winners = shadow.by.map((each) => survey.nameOf(each));
      const isKnownTie = known.some(
        (each) =>
          each.kind === 'tie' &&
          each.method === method &&
          String(each.patterns) === String([...winners, name]),
      );
      if (isKnownTie) continue;
      const message = winners.length
        ? `${method} ${name} never ranks first: its requests go to ${winners.join(' or ')}.`
        : `${method} ${name} matches no request: a path begins with "/" and holds no query.`;
      yield {
        kind: 'unreachable',
        method,
        patterns: [name, ...winners],
        ...survey.example(shadow.path),
        message,
      };
    }
  }
}

function* notLinear(survey: Survey): Generator<Finding> {
  for (const pattern of new Set(survey.layers.flatMap(({ patterns }) => patterns))) {
    const obstacle = pattern.plain
      ? undefined
      : obstacleToLinearTime(pattern.tree.root, pattern.tree.flags);
    if (!obstacle) continue;
    const name = joinPatterns(survey.mounts, pattern.source);
    const message = `${name} has ${obstacle}, so its matching time is not guaranteed to be linear.`;
    yield { kind: 'not-linear', patterns: [name], message };
  }
}
