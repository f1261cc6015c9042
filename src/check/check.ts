import { getOrInsert } from '../pattern/maps';
import { obstacleToLinearTime } from '../pattern/match/safety';
import { obstacleToSpeed } from '../pattern/match/speed';
import type { Layer } from '../router/registry/layer';
import { LEFT_OUT } from '../router/registry/mounts';
import type { Registry } from '../router/registry/registry';
import { contests } from './contests';
import { crowds } from './crowds';
import { finding, type Finding } from './finding';
import { missingParams } from './missing-params';
import { duplicateNames, unknownGuards } from './names';
import { newWinners, remainingChanges } from './order-changes';
import type { MountedPattern } from './outline';
import { hiddenRoutes, overtakenGuards, shadowedFromOutside, ties } from './rivals';
import { Survey } from './survey';
import { deadMounts, deadRoutes } from './unreachable';

const SIMPLIFY = 'Use a simpler pattern, and test req.params in the handler.';

export function check(registry: Registry): Finding[] {
  const survey = new Survey(registry);
  const [rivalries, shadowed] = rivalriesIn(survey);
  // The second copy of a route is both tied and unreachable. Only the tie is reported.
  const tied = new Set(
    rivalries.flatMap(({ kind, method, patterns }) =>
      kind === 'tie' ? `${method} ${patterns.toReversed()}` : [],
    ),
  );
  const dead = Array.from(deadRoutes(survey), ({ finding }) => finding).filter(
    ({ method, patterns }) => !tied.has(`${method} ${patterns}`),
  );
  // Under `polaris-router/register` no change of order is planned, so only the `order-change`
  // findings for routes that are shadowed today are kept.
  const isWanted = ({ kind, shadowed }: Finding): boolean =>
    !registry.settings.isRegistered || kind !== 'order-change' || shadowed === true;
  const found = [...rivalries.filter(isWanted), ...remainingChanges(rivalries, survey), ...dead];
  return [
    ...found,
    ...notYetTold(shadowed, found),
    ...deadMounts(survey),
    ...missingParams(survey),
    ...duplicateNames(survey),
    ...unknownGuards(survey),
    ...costlyPatterns(survey),
    ...gaps(survey),
  ];
}

/** Leaves out each shadowed route that is already reported as dead or shadowed, or whose cause is reported as hiding routes. */
function notYetTold(shadowed: readonly Finding[], found: readonly Finding[]): Finding[] {
  const told = new Set(
    found.flatMap(({ kind, method, patterns, shadowed }) => {
      if (kind === 'hidden') return `behind ${patterns[0]}`;
      if (kind === 'unreachable') return `${method} ${patterns[0]}`;
      return shadowed ? `${method} ${patterns[1]}` : [];
    }),
  );
  return shadowed.filter(
    ({ method, patterns: [earlier, later] }) =>
      !told.has(`behind ${earlier}`) && !told.has(`${method} ${later}`),
  );
}

/** Reports what `check` had to leave out, since an overtaken guard may be there. */
function* gaps({ cutShort: [crowded], leftOut: [mount] }: Survey): Generator<Finding> {
  if (crowded) {
    const { joined: name, layer } = crowded;
    const message =
      `From ${name} on, too many patterns may share a path for check to compare every pair, so it can miss ties, ` +
      'hidden routes, order changes and overtaken guards there. Begin them with different literal segments.';
    yield finding('incomplete', [{ name, layer }], {}, message);
  }
  if (mount) {
    const message = `${LEFT_OUT}, so check has left out the routes under some mounts, such as ${mount.name}. Check each of those routers alone.`;
    yield finding('incomplete', [mount], {}, message);
  }
}

function rivalriesIn(survey: Survey): [rivalries: Finding[], shadowed: Finding[]] {
  const kinds = [ties, overtakenGuards, hiddenRoutes, newWinners, shadowedFromOutside].map(
    (find) => ({
      find,
      findings: [] as Finding[],
      reported: new Map<Layer, Set<string>>(),
    }),
  );
  for (const contest of contests(survey)) {
    for (const { find, findings, reported } of kinds) {
      for (const [{ layer, name }, found] of find(contest, survey)) {
        const keys = getOrInsert(reported, layer, () => new Set());
        const key = keyOf(found, name);
        if (!keys.has(key)) findings.push(found);
        keys.add(key);
      }
    }
  }
  const lists = kinds.map(({ findings }) => findings);
  return [lists.slice(0, -1).flat(), lists.at(-1)!];
}

/**
 * Of one route's findings with the same key, only the first is reported. For example, an overtaken
 * guard is reported once, since one fix serves for all the layers that overtake it.
 */
function keyOf({ kind, method, patterns, shadowed }: Finding, subject: string): string {
  if (kind === 'order-change') return `${method} ${patterns}`;
  return kind === 'tie' || shadowed ? `${method} ${subject}` : subject;
}

function* costlyPatterns({ declared }: Survey): Generator<Finding> {
  const quickAlone: MountedPattern[] = [];
  for (const each of declared) {
    const { pattern, joined: name, layer } = each;
    if (pattern.plain) continue;
    const { tree } = pattern;
    const obstacle = obstacleToLinearTime(tree.root, tree.flags);
    const weight = obstacle ? undefined : obstacleToSpeed(tree);
    if (obstacle) {
      const message = `${name} has ${obstacle}, so its matching time is not guaranteed to be linear. ${SIMPLIFY}`;
      yield finding('not-linear', [{ name, layer }], {}, message);
    } else if (weight) {
      yield finding(
        'slow',
        [{ name, layer }],
        {},
        `${name} has ${weight}, so a long path can hold it up. ${SIMPLIFY}`,
      );
    } else {
      quickAlone.push(each);
    }
  }
  yield* crowds(quickAlone);
}
