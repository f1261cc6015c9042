import {
  describe,
  entryFor,
  namesSkipped,
  overtakenMessage,
  overtakerIn,
  reasonForDoubt,
} from '../router/overtaking/describe';
import type { Overtaking } from '../router/overtaking/overtaken';
import { DoubtSearch, type Doubt } from './doubts';
import { finding, type Finding } from './finding';
import type { Declared } from './outline';
import { switched, type Survey } from './survey';

/** The fields that a finding has if its change is in doubt. */
export function doubtIn(overtaking: Overtaking): Pick<Finding, 'keep' | 'skips'> {
  return overtaking.isHarmless
    ? {}
    : { keep: entryFor(overtaking.route), skips: namesSkipped(overtaking) };
}

export function overtakenFinding({ overtaking, matches, path }: Doubt): Finding {
  const { route } = overtaking;
  const overtaker = overtakerIn(matches, overtaking);
  const message = overtakenMessage(overtaking, overtaker);
  return {
    ...finding('overtaken', [route, overtaker], { method: route.method, example: path }, message),
    ...doubtIn(overtaking),
  };
}

function changeFinding({ overtaking, matches, path }: Doubt): Finding {
  const { route } = overtaking;
  const overtaker = overtakerIn(matches, overtaking);
  const message = `With order: 'specificity', ${describe(overtaker)} would run before ${describe(route)}. ${reasonForDoubt(overtaking)}`;
  return {
    ...finding(
      'order-change',
      [route, overtaker],
      { method: route.method, example: path },
      message,
    ),
    ...doubtIn(overtaking),
  };
}

const isAdopted = ({ branch }: Declared): boolean =>
  branch.registry.settings.isAdopted ||
  branch.mounts.some((mount) => mount.branch.registry.settings.isAdopted);

/** Adds what `found` lacks for its `keep`s to undo every change in doubt, today's and those of a switch. */
export function withDoubts(found: readonly Finding[], survey: Survey): Finding[] {
  const findings = [...found];
  const unsure = new Set<Declared>();
  const wouldSwitch = (each: Declared): boolean =>
    isAdopted(each) || each.branch.rules.order === 'registration';
  const searches = [
    [new DoubtSearch(survey, ({ settings }) => settings, isAdopted), overtakenFinding] as const,
    ...(survey.canSwitch
      ? [[new DoubtSearch(survey, switched, wouldSwitch), changeFinding] as const]
      : []),
  ];
  for (const [search, toFinding] of searches) {
    search.run(findings.flatMap(({ keep }) => keep ?? []));
    for (const added of search.doubts.map(toFinding)) {
      // The same two layers may have been reported as harmless, on another path.
      const at = findings.findIndex((each) => !each.keep && isAboutTheSame(each, added));
      findings[at < 0 ? findings.length : at] = added;
    }
    for (const each of search.unsure) unsure.add(each);
  }
  return unsure.size === 0 ? findings : [...findings, unsureFinding([...unsure])];
}

function isAboutTheSame(a: Finding, b: Finding): boolean {
  return a.kind === b.kind && a.method === b.method && String(a.patterns) === String(b.patterns);
}

const MAX_NAMED = 5;

function unsureFinding(layers: readonly Declared[]): Finding {
  const names = [...new Set(layers.map(({ name }) => name))];
  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '';
  const message =
    `check cannot tell all that may be overtaken at ${names.slice(0, MAX_NAMED).join(', ')}${more}, so the entries for guards can be incomplete. ` +
    'List any route there that is a check or has one.';
  return finding('incomplete', layers.slice(0, 1), {}, message);
}
