import type { Registry } from '../registry/registry';
import { joinPatterns } from '../dispatch/trail';
import { obstacleToLinearTime } from '../match/safety';
import type { Finding } from './finding';
import { orderChanges } from './order-changes';
import { overtakenGuards, ties } from './rivals';
import { Survey } from './survey';
import { unreachable } from './unreachable';

export function check(registry: Registry): Finding[] {
  return checkRouter(new Survey(registry));
}

function checkRouter(survey: Survey): Finding[] {
  const isRanked = survey.registry.settings.order === 'specificity';
  const rivalries = isRanked
    ? [...ties(survey), ...overtakenGuards(survey)]
    : [...orderChanges(survey)];
  const mounted = survey.layers.flatMap((layer) => survey.below(layer) ?? []);
  return [
    ...rivalries,
    ...unreachable(survey, rivalries),
    ...notLinear(survey),
    ...mounted.flatMap(checkRouter),
  ];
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
