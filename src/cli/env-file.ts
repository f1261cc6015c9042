import { parseEnv } from 'node:util';
import { UsageError } from './command';
import { readText } from './text-file';

/** As in Node, a later file wins over an earlier one, and the environment over both. */
export function environmentWith(envFiles: readonly string[]): NodeJS.ProcessEnv {
  return Object.assign({}, ...envFiles.map(variablesIn), process.env) as NodeJS.ProcessEnv;
}

/** Node's own flag would take a byte-order mark for part of the first name. */
function variablesIn(file: string): object {
  if (!parseEnv) throw new UsageError('--env-file needs Node 20.12 or later');
  try {
    return parseEnv(readText(file));
  } catch (error) {
    throw new UsageError(`cannot read --env-file ${file}: ${(error as Error).message}`);
  }
}
