import type { RequestHandler } from 'express';
import { METHODS } from 'node:http';
import parseUrl from 'parseurl';
import { Router, guard, type Finding, type RouterOptions, type Step } from 'polaris-router';
import type { State } from './state';

export interface Line {
  readonly number: number;
  readonly text: string;
}

export interface Outcome {
  readonly errors: readonly { line: Line; message: string }[];
  readonly steps: readonly (Step & { line: Line })[];
  readonly findings: readonly Finding[];
  /** The URL's path, to which the steps' spans refer. */
  readonly path: string;
  /** The methods that have a route for the path. */
  readonly allowed: readonly string[];
}

const LINE = /^(?:([A-Za-z-]+)\s+)?(.*?)(?:\s+(next|guard))?$/;

/** A handler that is named after its line, by which `explain` then tells the line. */
function handlerFor({ number }: Line, takesNext: boolean): RequestHandler {
  const handler: RequestHandler = takesNext ? (_req, _res, next) => next() : (_req, _res) => {};
  return Object.defineProperty(handler, 'name', { value: String(number) });
}

/** Builds real routers from the form. A line that cannot be read is reported and left out. */
export function evaluate(state: State): Outcome {
  const options: RouterOptions = {
    syntax: state.syntax as RouterOptions['syntax'],
    order: state.order as RouterOptions['order'],
    caseSensitive: Boolean(state.caseSensitive),
    strict: Boolean(state.strict),
    acrossMounts: Boolean(state.acrossMounts),
    inferGuards: Boolean(state.inferGuards),
  };
  const router = Router(options);
  const lines = state.routes
    .split(/\r\n|[\n\r\u2028\u2029]/)
    .map((raw, i) => ({ number: i + 1, text: raw.trim(), indent: raw.search(/\S/) }));
  const errors: { line: Line; message: string }[] = [];
  /** The routers that the next line may belong to, each with the indent of its MOUNT line. */
  const open: { router: Router; indent: number }[] = [{ router, indent: -1 }];

  for (const line of lines.filter(({ text }) => text !== '' && !text.startsWith('#'))) {
    while (open.at(-1)!.indent >= line.indent) open.pop();
    const outer = open.at(-1)!.router;
    const [, verb = 'GET', pattern, ending] = LINE.exec(line.text)!;
    try {
      if (verb.toUpperCase() === 'MOUNT') {
        const inner = Object.defineProperty(Router(options), 'name', {
          value: String(line.number),
        });
        open.push({ router: inner, indent: line.indent });
        outer.use(toPath(pattern!), inner);
      } else {
        // Middleware is taken to pass requests on.
        const handler = handlerFor(line, Boolean(ending) || /^(?:use|all)$/i.test(verb));
        outer[toMethodName(verb)](toPath(pattern!), ending === 'guard' ? guard(handler) : handler);
      }
    } catch (error) {
      errors.push({ line, message: (error as Error).message });
    }
  }

  const hasRoute = (method: string): boolean =>
    router.explain(method, state.url).some(({ kind }) => kind === 'route');
  return {
    errors,
    steps: router
      .explain(state.method, state.url)
      .map((step) => ({ ...step, line: lines[Number(step.handlers[0]) - 1]! })),
    findings: router.check(),
    path: pathOf(state.url),
    allowed: METHODS.filter(hasRoute),
  };
}

function toMethodName(verb: string): 'get' {
  if (![...METHODS, 'ALL', 'USE'].includes(verb.toUpperCase())) {
    throw new TypeError(
      `${verb} is no HTTP method. Begin the line with GET, POST, …, ALL, USE or MOUNT.`,
    );
  }
  return verb.toLowerCase() as 'get';
}

function toPath(pattern: string): string | RegExp {
  if (!pattern.startsWith('re:')) return pattern;
  const [, source, flags] = /^re:\/(.*)\/(\w*)$/.exec(pattern) ?? [];
  if (source === undefined) throw new TypeError('Write a RegExp as re:/source/flags.');
  return new RegExp(source, flags);
}

function pathOf(url: string): string {
  try {
    return parseUrl({ url } as Parameters<typeof parseUrl>[0])?.pathname ?? '';
  } catch {
    return '';
  }
}
