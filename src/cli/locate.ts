import { dirname, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Site } from '../router/registry/sites';

/** Enough to get through a framework to the code that called it. */
const FRAMES = 100;
const FRAME = /^ +at (?:.*? \()?(?:async )?((?:file:|[A-Za-z]:\\|\/).*):(\d+):\d+\)?$/gm;
const INSTALLED_PACKAGE = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/;

const passedOver = [dirname(__dirname) + sep];

/** For an Express that is linked from outside `node_modules`. */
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

const START = process.cwd();

/** The nearest frame of the application's own code, which may itself be an installed package. */
function siteIn(stack: string, entryFile: string): Site | undefined {
  const ownPackages = [undefined, packageOf(entryFile), packageOf(START)];
  for (const [, place = '', line] of stack.matchAll(FRAME)) {
    const file = place.startsWith('file:') ? fileURLToPath(place) : place;
    const isOwn =
      ownPackages.includes(packageOf(file)) &&
      !passedOver.some((folder) => file.startsWith(folder));
    if (isOwn) return { file: relative(START, file), line: Number(line) };
  }
  return undefined;
}

function packageOf(path: string): string | undefined {
  return INSTALLED_PACKAGE.exec(path)?.[0];
}
