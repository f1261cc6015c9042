import { dirname, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Site } from '../registry/sites';

const FRAMES = 30;
const FRAME = /^ +at (?:.*? \()?(?:async )?((?:file:|[A-Za-z]:\\|\/).*):(\d+):\d+\)?$/gm;
// What stands between an application's call and the layer: Express, any copy of this package, and agents.
const GO_BETWEENS =
  /node_modules\/(?:express|router|polaris-router|express-promise-router|dd-trace|@opentelemetry\/[^/]+|@sentry\/[^/]+)\/(?!.*node_modules)/;

const passedOver = [dirname(__dirname) + sep];

/** For an Express whose folder has another name. */
export function passOver(folder: string): void {
  passedOver.push(folder + sep);
}

/** The stack is taken at once, but read only for a layer that a finding names. */
export function locate(): () => Site | undefined {
  const trace: { stack?: string } = {};
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = FRAMES;
  Error.captureStackTrace(trace);
  Error.stackTraceLimit = stackTraceLimit;
  return () => siteIn(String(trace.stack));
}

const START = process.cwd();

function siteIn(stack: string): Site | undefined {
  for (const [, place = '', line] of stack.matchAll(FRAME)) {
    const file = place.startsWith('file:') ? fileURLToPath(place) : place;
    const isOthers =
      passedOver.some((folder) => file.startsWith(folder)) ||
      GO_BETWEENS.test(file.replaceAll(sep, '/'));
    if (!isOthers) return { file: relative(START, file), line: Number(line) };
  }
  return undefined;
}
