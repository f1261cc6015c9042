import { cpus } from 'node:os';
import { check } from './suites/check';
import { contract } from './suites/contract';
import { declare } from './suites/declare';
import { dispatch } from './suites/dispatch';
import { firstResponse } from './suites/first-response';
import { heap } from './suites/heap';
import { hostile } from './suites/hostile';
import { http } from './suites/http';
import { lookup } from './suites/lookup';
import { openapi } from './suites/openapi';
import { startup } from './suites/startup';
import { apps, trees } from './suites/trees';
import { types } from './suites/types';

const SUITES: Record<string, () => unknown> = {
  trees,
  apps,
  dispatch,
  lookup,
  start: firstResponse,
  startup,
  declare,
  hostile,
  http,
  contract,
  heap,
  check,
  openapi,
  types,
};
/** The lookup suite with only the closest peer, for tuning. */
const EXTRAS: typeof SUITES = { duel: () => lookup(['polaris', 'memoirist']) };

async function main(names: string[]): Promise<void> {
  const all = { ...SUITES, ...EXTRAS };
  const unknown = names.find((name) => !Object.hasOwn(all, name));
  if (unknown) {
    console.error(
      `No suite is named ${JSON.stringify(unknown)}. Choose from: ${Object.keys(all).join(', ')}.`,
    );
    process.exit(2);
  }
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}`);
  for (const name of names.length > 0 ? names : Object.keys(SUITES)) await all[name]!();
}

void main(process.argv.slice(2));
