import type { Step } from '../check/explain';
import type { Finding } from '../check/finding';
import type { RouteInfo } from '../check/routes';
import type { OpenApiDocument } from '../contract/openapi/document';
import type { Job } from './channel';
import type { CheckCommand, ModuleCommand } from './command';
import { packageInfo } from './openapi-base';
import { NoRoutesError, type Subject, type Subjects } from './subjects';

export interface Checked {
  readonly findings: readonly Finding[];
  readonly routeCount: number;
  /** How many of those routes are in apps and routers that the chosen ones are not seen to mount. */
  readonly unmountedCount: number;
}

/** What each command learns in the module's process. It is sent to the parent process, so it is plain data. */
export interface Answers {
  readonly routes: readonly RouteInfo[];
  readonly explain: readonly Step[];
  readonly check: Checked;
  readonly openapi: OpenApiDocument;
}

export function answerTo(
  job: Job,
  subjects: Subjects,
  busyAfter: number | undefined,
  note: (text: string) => void,
): Answers[ModuleCommand['name']] {
  const { command } = job;
  const { module } = command;
  const { chosen, others } = subjects;
  if (chosen.length === 0)
    throw new NoRoutesError(
      busyAfter
        ? `no app turned up in ${module} within ${busyAfter} s, which --timeout sets.`
        : `no app turned up: ${module} ran to its end, made no Express app with routes, and exports no router.`,
    );
  if (busyAfter)
    note(
      `${module} was still busy after ${busyAfter} s. This is what it had declared; --timeout waits longer.`,
    );
  if (others.length > 0 && (command.name !== 'check' || subjects.isExplicit))
    note(
      `${module} has routes in ${others.length} more of Express's apps or routers, which this leaves out. --export chooses another, if it is exported.`,
    );
  if (command.name === 'check') return checked(command, chosen, subjects.isExplicit ? [] : others);
  if (command.name === 'openapi') return documented(job, chosen, note);

  if (chosen.length > 1)
    note(`${module} makes ${chosen.length} apps, which are printed one after another.`);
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
    throw new NoRoutesError(`${module} declared no routes, so nothing was checked.`);
  const findings = [...chosen, ...others].flatMap((subject) => [
    ...subject.check(),
    ...(syntax ? subject.syntaxChanges(syntax) : []),
  ]);
  // The apps of `adoptAll` share one list of guards, so each reports the same unknown entry.
  const isRepeated = ({ kind, message }: Finding, i: number): boolean =>
    kind === 'unknown-guard' && findings.findIndex((each) => each.message === message) < i;
  return {
    findings: findings.filter((each, i) => !isRepeated(each, i)),
    routeCount,
    unmountedCount,
  };
}

/** A document describes one server, so the app with the most routes is taken. */
function documented(
  { command: { module }, file, base }: Job,
  chosen: readonly Subject[],
  note: (text: string) => void,
): OpenApiDocument {
  const sizes = chosen.map((subject) => subject.routes().length);
  const most = Math.max(...sizes);
  if (most === 0) throw new NoRoutesError(`${module} declared no routes.`);
  if (chosen.length > 1)
    note(
      `${module} makes ${chosen.length} apps. This is the one with the most routes; --export names another.`,
    );
  const info = { ...packageInfo(file, note), ...base.info };
  return chosen[sizes.indexOf(most)]!.document({ ...base, info, onGap: note });
}
