import { readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Site } from '../router/registry/sites';
import { getOrInsert } from '../pattern/maps';

/** Enough stack frames to get through a framework to the code that called it. */
const FRAMES = 100;
const FRAME = /^ +at (?:.*? \()?(?:async )?((?:file:|[A-Za-z]:\\|\/).*):(\d+):\d+\)?$/gm;
const INSTALLED_PACKAGE = /^.*[\\/]node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/;
/** The packages that only pass a declaration on: Express, and well-known tools that wrap its methods. */
const GO_BETWEEN =
  /^(?:express|router|express-(?:async-errors|promise-router|ws)|dd-trace|newrelic|elastic-apm-node|@(?:opentelemetry|sentry)[\\/].*)$/;
const START = process.cwd();

const passedOver = [dirname(__dirname) + sep];

/**
 * Skips a folder's stack frames when finding a site. This is for an Express that is linked, or
 * installed under another name.
 */
export function passOver(folder: string): void {
  passedOver.push(folder + sep);
}

/** The stack is taken at once, but read only for a layer that a finding names. */
export function locate(entryFile: string): () => Site | undefined {
  const trace: { stack?: string } = {};
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = FRAMES;
  Error.captureStackTrace(trace);
  Error.stackTraceLimit = stackTraceLimit;
  return () => siteIn(String(trace.stack), entryFile);
}

/**
 * Finds the first frame in the app's own code: a file outside `node_modules`, or in the package
 * that the command was run on.
 */
function siteIn(stack: string, entryFile: string): Site | undefined {
  const ownPackages = [
    undefined,
    ...[entryFile, START].map((path) => INSTALLED_PACKAGE.exec(path)?.[0]),
  ];
  let inDependency: Pick<Site, 'dependency'> | undefined;
  for (const [, place = '', line] of stack.matchAll(FRAME)) {
    const file = place.startsWith('file:') ? fileURLToPath(place) : place;
    if (passedOver.some((folder) => file.startsWith(folder)) || isInPolaris(file)) continue;
    const [packageFolder, packageName = ''] = INSTALLED_PACKAGE.exec(file) ?? [];
    const frame = { file: relative(START, file), line: Number(line) };
    if (ownPackages.includes(packageFolder)) return { ...frame, ...inDependency };
    if (!GO_BETWEEN.test(packageName)) inDependency ??= { dependency: frame };
  }
  return inDependency;
}

const packageNames = new Map<string, unknown>();

/** The application may use another copy of this package, which may be linked from anywhere. */
function isInPolaris(file: string): boolean {
  // A source map turns a file of `dist` into one of `src`.
  const folder = /^(.*)[\\/](?:dist|src)[\\/]/.exec(file)?.[1];
  if (folder === undefined) return false;
  return getOrInsert(packageNames, folder, nameOf) === 'polaris-router';
}

function nameOf(packageFolder: string): unknown {
  try {
    return (
      JSON.parse(readFileSync(join(packageFolder, 'package.json'), 'utf8')) as { name?: unknown }
    ).name;
  } catch {
    return undefined;
  }
}
