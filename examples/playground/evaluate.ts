import parseUrl from 'parseurl';
import type { Finding, Router, RouterOptions, Step } from 'polaris-router';
import { browserGlobals, type Library, type LoadLibrary } from './library';
import { readLine, splitLines, splitVerb, type Line } from './lines';
import { answering, passing, send, type Exchange } from './request';
import type { State } from './state';

export interface Outcome extends Exchange {
  readonly errors: readonly { line: Line; message: string }[];
  /** A warning has no line if the request drew it. */
  readonly warnings: readonly { line: Line | undefined; message: string }[];
  readonly steps: readonly (Step & { line: Line })[];
  readonly findings: readonly Finding[];
  /** The URL's path, to which the steps' spans refer. */
  readonly path: string;
}

/** A router that the next line may belong to. */
interface OpenRouter {
  readonly router: Router;
  /** The indent of the router's MOUNT line. */
  readonly indent: number;
  firstLine?: Line;
}

/**
 * Builds real routers from the form, and sends the request through them. A line that cannot be
 * read is reported and left out.
 */
export async function evaluate(state: State, loadLibrary: LoadLibrary): Promise<Outcome> {
  const errors: Outcome['errors'][number][] = [];
  const warnings: Outcome['warnings'][number][] = [];
  let declaring: Line | undefined;
  const library = loadLibrary(
    browserGlobals((message) => warnings.push({ line: declaring, message })),
  );

  const options = optionsOf(state);
  // Only the outermost router knows of every route, so only that one gives a 405.
  const router = library.Router({ ...options, methodNotAllowed: Boolean(state.methodNotAllowed) });
  const open: OpenRouter[] = [{ router, indent: -1 }];
  const lines = splitLines(state.routes);
  for (const line of lines) {
    declaring = line;
    while (open.at(-1)!.indent >= line.indent) open.pop();
    const outer = open.at(-1)!;
    // A MOUNT line that is left out takes the lines below it along.
    const inner = splitVerb(line.text)[0] === 'MOUNT' ? library.Router(options) : undefined;
    if (inner) open.push({ router: inner, indent: line.indent });
    try {
      checkIndent(line, (outer.firstLine ??= line));
      declare(library, outer.router, line, inner);
    } catch (error) {
      errors.push({ line, message: (error as Error).message });
    }
  }
  declaring = undefined;

  const exchange = await send(router, state.method, state.url);
  const linesByName = new Map(lines.map((line) => [nameOf(line), line]));
  const steps = router
    .explain(state.method, state.url)
    .map((step) => ({ ...step, line: linesByName.get(step.handlers[0]!)! }));
  const findings = router.check();
  return { ...exchange, errors, warnings, steps, findings, path: pathOf(state.url) };
}

function optionsOf(state: State): RouterOptions {
  return {
    syntax: state.syntax as RouterOptions['syntax'],
    order: state.order as RouterOptions['order'],
    caseSensitive: Boolean(state.caseSensitive),
    strict: Boolean(state.strict),
    acrossMounts: Boolean(state.acrossMounts),
    inferGuards: Boolean(state.inferGuards),
  };
}

function checkIndent(line: Line, firstLine: Line): void {
  if (line.indent <= firstLine.indent) return;
  throw new SyntaxError(
    `Only a MOUNT line has lines indented below it. Indent this line like line ${firstLine.number}, or put a MOUNT line above it.`,
  );
}

function declare({ guard }: Library, router: Router, line: Line, mounted?: Router): void {
  const { verb, path, ending } = readLine(line.text);
  const handler = mounted ?? (ending || verb === 'USE' ? passing(line) : answering(line));
  Object.defineProperty(handler, 'name', { value: nameOf(line) });
  const method = (mounted ? 'use' : verb.toLowerCase()) as 'get';
  router[method](path, ending === 'guard' ? guard(handler) : handler);
}

/** A handler is named after its line, so that a step of `explain` leads back to the line. */
function nameOf({ number }: Line): string {
  return `line ${number}`;
}

function pathOf(url: string): string {
  try {
    return parseUrl({ url } as Parameters<typeof parseUrl>[0])?.pathname ?? '';
  } catch {
    return '';
  }
}
