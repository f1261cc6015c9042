import type { Step } from '../check/explain';
import type { Finding } from '../check/finding';
import type { RouteInfo } from '../check/routes';
import type { OpenApiDocument } from '../contract/openapi/document';
import type { Job } from './channel';
import { UsageError, type CheckCommand, type ModuleCommand } from './command';
import { packageInfo } from './openapi-base';
import { LIKELY_CAUSES, type Subject, type Subjects } from './subjects';
import { tell } from './terminal';

export interface Checked {
  readonly findings: readonly Finding[];
  readonly routeCount: number;
  /** How many of those routes are in apps and routers that the chosen ones are not seen to mount. */
  readonly unmountedCount: number;
}

/** What each command learns in the module's process. It is sent to another, so it is plain data. */
export interface Answers {
  readonly routes: readonly RouteInfo[];
  readonly explain: readonly Step[];
  readonly check: Checked;
  readonly openapi: OpenApiDocument;
}

export function answerTo(
  { command, file }: Job,
  subjects: Subjects,
  busyAfter: number | undefined,
): Answers[ModuleCommand['name']] {
  const { module } = command;
  const { chosen, others } = subjects;
  if (chosen.length === 0)
    throw new UsageError(
      busyAfter
        ? `no app turned up in ${module} within ${busyAfter} s, which --timeout sets.`
        : `no app turned up: ${module} ran to its end, made no Express app with routes, and exports no router.`,
      ...LIKELY_CAUSES,
    );
  if (busyAfter)
    tell([
      `${module} was still busy after ${busyAfter} s. This is what it had declared; --timeout waits longer.`,
    ]);
  if (others.length > 0 && (command.name !== 'check' || subjects.isExplicit))
    tell([
      `${module} has routes in ${others.length} more of Express's apps or routers, which this leaves out.`,
    ]);
  if (command.name === 'check') return checked(command, chosen, subjects.isExplicit ? [] : others);
  if (command.name === 'openapi') return documented(module, file, chosen);

  if (chosen.length > 1) tell([`${module} makes ${chosen.length} apps, which follow one another.`]);
  switch (command.name) {
    case 'routes':
      return chosen.flatMap((subject) => subject.routes());
    case 'explain':
      return chosen.flatMap((subject) => subject.explain(command.method, command.url));
  }
}

function checked(
  { module, syntax }: CheckCommand,
  chosen: readonly Subject[],
  others: readonly Subject[],
): Checked {
  const routesIn = (subjects: readonly Subject[]): number =>
    subjects.reduce((sum, subject) => sum + subject.routes().length, 0);
  const unmountedCount = routesIn(others);
  const routeCount = routesIn(chosen) + unmountedCount;
  if (routeCount === 0)
    throw new UsageError(`${module} declared no routes, so nothing was checked.`, ...LIKELY_CAUSES);
  const findings = [...chosen, ...others].flatMap((subject) => [
    ...subject.check(),
    ...(syntax ? subject.syntaxChanges(syntax) : []),
  ]);
  // The apps of `adoptAll` share one list.
  const isRepeated = ({ kind, message }: Finding, i: number): boolean =>
    kind === 'unknown-guard' && findings.findIndex((each) => each.message === message) < i;
  return {
    findings: findings.filter((each, i) => !isRepeated(each, i)),
    routeCount,
    unmountedCount,
  };
}

/** A document tells of one server, so of several apps the largest is taken. */
function documented(module: string, file: string, chosen: readonly Subject[]): OpenApiDocument {
  const sizes = chosen.map((subject) => subject.routes().length);
  const most = Math.max(...sizes);
  if (most === 0) throw new UsageError(`${module} declared no routes.`, ...LIKELY_CAUSES);
  if (chosen.length > 1)
    tell([
      `${module} makes ${chosen.length} apps. This is the one with the most routes; --export names another.`,
    ]);
  const warn = (problem: string): void => tell([problem]);
  return chosen[sizes.indexOf(most)]!.document({ info: packageInfo(file, warn), onGap: warn });
}
