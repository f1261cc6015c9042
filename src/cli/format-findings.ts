import { SIGN_ELSEWHERE, type Finding } from '../check/finding';
import { groupBy } from '../pattern/maps';
import { printable } from '../pattern/printable';
import { aligned } from './format';

type Site = NonNullable<Finding['sites']>[number];

/** Findings with one cause. `affected` is the index of the pattern in which they differ. */
interface Group {
  readonly findings: readonly Finding[];
  readonly affected: number;
}

interface Section {
  readonly heading: string;
  readonly findings: readonly Finding[];
  readonly linesOf: (group: Group) => string[];
  /** The word in the left column, if it is not the finding's kind. */
  readonly label?: string;
}

const WRONG = 'Wrong today:';
/** The most routes that `inBrief` lists for one cause. */
const MAX_LISTED = 5;

/** `all` also has the findings that the baseline accepts, since the printed `guards` list must cover them too. */
export function formatFindings(
  shown: readonly Finding[],
  all: readonly Finding[],
  summary: readonly string[],
): string {
  const sections = sectionsOf(shown, all).filter(({ findings }) => findings.length > 0);
  const hasHeadings = sections.some(({ heading }) => heading !== WRONG);
  const texts = sections.map(({ heading, findings, linesOf, label }) => {
    const rows = byCause(findings).flatMap((group) =>
      linesOf(group).map((line, i) => [i > 0 ? '' : (label ?? group.findings[0]!.kind), line]),
    );
    return hasHeadings ? `${heading}\n${aligned(rows)}` : aligned(rows);
  });
  const guards = shown.some(({ keep }) => keep !== undefined) ? [guardsList(all)] : [];
  return [...texts, summary.join('\n'), ...guards].join('\n\n');
}

/** What is wrong today comes first. A shadowed route shows there, and again among the changes. */
function sectionsOf(shown: readonly Finding[], all: readonly Finding[]): Section[] {
  const byKind = groupBy(shown, ({ kind }) => kind);
  const take = (kind: Finding['kind']): Finding[] => {
    const findings = byKind.get(kind) ?? [];
    byKind.delete(kind);
    return findings;
  };
  const [dead, overtaken] = [take('unreachable'), take('overtaken')];
  const byCertainty = groupBy(
    take('order-change'),
    ({ message }) => !message.includes(SIGN_ELSEWHERE),
  );
  const changes = byCertainty.get(true) ?? [];
  const hidden = groupBy(take('hidden'), ({ shadowed }) => shadowed === true);
  const [syntax, incomplete] = [take('syntax-change'), take('incomplete')];

  const deadShown = new Set(dead.map((each) => routeKey(each, 0)));
  const deadAtAll = new Set(
    all.flatMap((each) => (each.kind === 'unreachable' ? routeKey(each, 0) : [])),
  );
  // Whether a finding is about a switch to specificity. Under polaris-router/register no switch is
  // planned, so a shadowed route has neither `keep` nor `revived`.
  const isOfSwitch = ({ keep, revived, shadowed }: Finding): boolean =>
    keep !== undefined || revived === true || !shadowed;
  const probablyDead = changes.filter(
    (each) => each.shadowed && !(isOfSwitch(each) ? deadAtAll : deadShown).has(routeKey(each, 1)),
  );

  return [
    { heading: 'Never runs:', findings: dead, linesOf: inFull },
    {
      heading: 'Probably never runs:',
      findings: [...probablyDead, ...(hidden.get(true) ?? [])].map(asDeadRoute),
      linesOf: inFull,
      label: 'shadowed',
    },
    {
      heading: WRONG,
      findings: [...byKind.values(), hidden.get(false) ?? []].flat(),
      linesOf: inFull,
    },
    { heading: 'Changed by specificity:', findings: overtaken, linesOf: inFull },
    { heading: 'Would change with the syntax:', findings: syntax, linesOf: inFull },
    {
      heading:
        "Would start to run with specificity. Look at what the earlier route's handler checks:",
      findings: changes.filter(({ revived }) => revived),
      linesOf: inBrief,
    },
    {
      heading: 'Would change with specificity:',
      findings: changes.filter((each) => isOfSwitch(each) && !each.revived),
      linesOf: inBrief,
    },
    {
      heading: 'Could change with specificity:',
      findings: byCertainty.get(false) ?? [],
      linesOf: inFull,
    },
    { heading: 'Not checked in full:', findings: incomplete, linesOf: inFull },
  ];
}

function routeKey({ method, patterns, sites }: Finding, index: number): string {
  return JSON.stringify([method, patterns[index], sites?.[index]]);
}

/**
 * Rewords a shadowed route's finding to say what happens today, with the dead route first, and not
 * what a switch to specificity would change.
 */
function asDeadRoute({ method, patterns, sites, example, mend }: Finding): Finding {
  const [earlier, later] = patterns;
  return {
    kind: 'unreachable',
    method,
    patterns: patterns.toReversed(),
    sites: sites?.toReversed(),
    example,
    mend,
    message: `${method} ${later} runs only if ${earlier} passes the request on. Mend this unless that route is meant as a check.`,
  };
}

/** Which of a finding's patterns can differ among findings with one cause. */
const AFFECTED: Partial<Record<Finding['kind'], number[]>> = {
  unreachable: [0],
  tie: [1],
  hidden: [1],
  // One broad route may lose to many, or one late `use` may overtake many.
  overtaken: [1, 0],
  'order-change': [1, 0],
};

/** Each finding joins the largest group that it fits. */
function byCause(findings: readonly Finding[]): Group[] {
  const choices = findings.map((finding) => {
    const { kind, patterns, sites = [] } = finding;
    return (patterns.length > 1 ? (AFFECTED[kind] ?? []) : []).map((affected) => {
      const cause = [patterns, sites].map((parties) => parties.filter((_, i) => i !== affected));
      return { affected, key: JSON.stringify([kind, affected, cause]) };
    });
  });
  const sizes = groupBy(choices.flat(), ({ key }) => key);
  const placed = findings.map((finding, i) => {
    const [best] = choices[i]!.sort((a, b) => sizes.get(b.key)!.length - sizes.get(a.key)!.length);
    return { finding, key: best?.key ?? finding, affected: best?.affected ?? 0 };
  });
  return [...groupBy(placed, ({ key }) => key).values()].map((members) => ({
    findings: members.map(({ finding }) => finding),
    affected: members[0]!.affected,
  }));
}

/** The first finding of a group in full, and the others in a line each. */
function inFull({ findings: [first, ...others], affected }: Group): string[] {
  const cause = first!.patterns.filter((_, i) => i !== affected).join(' or ');
  return [
    ...linesAbout(first!),
    ...(others.length > 0 ? [`And ${others.length} more, also through ${cause}:`] : []),
    ...others.map((each) =>
      ['', itemOf(each, affected), ...detailsOf(each, affected), ...mendOf(each)].join('  '),
    ),
  ];
}

/** The cause of some changes of order, and the first few layers that it changes places with. */
function inBrief({ findings, affected }: Group): string[] {
  const { patterns, sites } = findings[0]!;
  const cause = sites ? siteLine(sites[1 - affected]!) : patterns[1 - affected];
  const more = findings.length - MAX_LISTED;
  return [
    `${cause}  would run ${affected === 1 ? 'after' : 'before'}:`,
    ...findings
      .slice(0, MAX_LISTED)
      .map((each) => ['', itemOf(each, affected), ...detailsOf(each, affected)].join('  ')),
    ...(more > 0 ? [`  and ${more} more, which --json lists`] : []),
  ];
}

/** All the lines that tell of one finding. */
export function linesAbout(finding: Finding): string[] {
  const { message, sites = [], keep, rewrite } = finding;
  return [
    message,
    ...sites.map(siteLine),
    ...detailsOf(finding),
    ...mendOf(finding),
    ...(rewrite === undefined ? [] : [`Rewrite: ${asSource(rewrite)}`]),
    ...(keep === undefined ? [] : [`Entry for guards: ${quoted(keep)}`]),
  ];
}

/** One of a finding's layers as an item of a list, with only the line that declares it. */
function itemOf({ method, patterns, sites }: Finding, index: number): string {
  const site = sites?.[index];
  const name = method ? `${method} ${patterns[index]}` : patterns[index]!;
  return site ? `${placeOf(site.dependency ?? site)}  ${name}  ${site.handler}` : name;
}

function siteLine(site: Site): string {
  return `${placeOf(site)}  ${site.pattern}  ${site.handler}`;
}

function placeOf({ file, line, dependency }: Partial<Site>): string {
  const own = file === undefined ? undefined : `${file}:${line}`;
  if (!dependency) return own ?? '(in a dependency)';
  return `${dependency.file}:${dependency.line}${own ? ` (from ${own})` : ''}`;
}

/** An example is left out if it only repeats the pattern at `beside`. */
function detailsOf({ method, patterns, example, skips = [] }: Finding, beside = -1): string[] {
  const hasExample = example !== undefined && example !== patterns[beside];
  return [
    ...(hasExample ? [`Example: ${method ? `${method} ` : ''}${example}`] : []),
    ...(skips.length === 0 ? [] : [`Skips: ${skips.join(', ')}`]),
  ];
}

function mendOf({ mend }: Finding): string[] {
  return mend === undefined ? [] : [`Mend: ${mend}`];
}

function asSource(path: string | readonly string[]): string {
  return typeof path === 'string' ? quoted(path) : `[${path.map(quoted).join(', ')}]`;
}

function guardsList(findings: readonly Finding[]): string {
  const keeps = new Set(findings.flatMap(({ keep }) => keep ?? []));
  return [
    'The list below matters only if the app is ranked by specificity, through adopt, adoptAll or Router.',
    'Where you want the more specific route to win, declare it first.',
    'To keep the earlier routes in their places, add these to the option guards.',
    ...(findings.some(({ kind }) => kind === 'order-change')
      ? ['The list supposes adoptAll. After a switch through adopt, run check again.']
      : []),
    ...(findings.some(({ kind }) => kind === 'incomplete')
      ? ['The check was incomplete, so the list may be missing entries.']
      : []),
    'guards: [',
    ...[...keeps].map((keep) => `  ${quoted(keep)},`),
    ']',
  ].join('\n');
}

/** A JavaScript string literal to paste. JavaScript reads the escapes of `printable` back as they were. */
function quoted(text: string): string {
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replace(/\p{Surrogate}/gu, (lone) => JSON.stringify(lone).slice(1, -1));
  return `'${printable(escaped)}'`;
}
