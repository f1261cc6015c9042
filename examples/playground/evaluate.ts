import type { RequestHandler } from 'express';
import { METHODS } from 'node:http';
import parseUrl from 'parseurl';
import { Router, type Finding, type RouterOptions, type Step } from 'polaris-router';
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

const LINE = /^(?:([A-Za-z-]+)\s+)?(.*?)(\s+next)?$/;
const answers: RequestHandler = () => {};
const takesNext: RequestHandler = (_req, _res, next) => next();

/** Builds a real router from the form. A line that cannot be read is reported and left out. */
export function evaluate(state: State): Outcome {
  const router = Router({
    syntax: state.syntax as RouterOptions['syntax'],
    order: state.order as RouterOptions['order'],
    caseSensitive: Boolean(state.caseSensitive),
    strict: Boolean(state.strict),
  });
  const declared: Line[] = [];
  const errors: { line: Line; message: string }[] = [];
  state.routes.split(/\r\n|[\n\r\u2028\u2029]/).forEach((raw, i) => {
    const line = { number: i + 1, text: raw.trim() };
    if (line.text === '' || line.text.startsWith('#')) return;
    try {
      const [, verb = 'GET', pattern, next] = LINE.exec(line.text)!;
      router[toMethodName(verb)](toPath(pattern!), next ? takesNext : answers);
      declared.push(line);
    } catch (error) {
      errors.push({ line, message: (error as Error).message });
    }
  });

  const hasRoute = (method: string): boolean =>
    router.explain(method, state.url).some(({ kind }) => kind === 'route');
  return {
    errors,
    steps: router
      .explain(state.method, state.url)
      .map((step) => ({ ...step, line: declared[step.index]! })),
    findings: router.check(),
    path: pathOf(state.url),
    allowed: METHODS.filter(hasRoute),
  };
}

function toMethodName(verb: string): 'get' {
  if (![...METHODS, 'ALL', 'USE'].includes(verb.toUpperCase())) {
    throw new TypeError(`${verb} is no HTTP method. Begin the line with GET, POST, …, ALL or USE.`);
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
