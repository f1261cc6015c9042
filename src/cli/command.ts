import { METHODS } from 'node:http';
import { parseArgs } from 'node:util';

export const HELP = `Usage:
  polaris-router routes MODULE                 list the routes in rank order
  polaris-router explain MODULE [METHOD] URL   show which layers would run, and why
  polaris-router check MODULE                  look for ties, dead routes and overtaken guards

MODULE is a file, ESM or CommonJS, that exports a router. It is run.
For TypeScript: NODE_OPTIONS='--import tsx' polaris-router routes router.ts

Options:
  --json          print JSON
  --export NAME   the export to use, if the module has several routers
  -h, --help      print this

Exit status: 0, or 1 if check has findings, or 2 on misuse.`;

/** The command line or the module is at fault, and the message says how. */
export class UsageError extends Error {}

interface Target {
  readonly module: string;
  readonly exportName: string | undefined;
  readonly json: boolean;
}

export type Command =
  | { readonly name: 'help' }
  | (Target & { readonly name: 'routes' })
  | (Target & { readonly name: 'check' })
  | (Target & { readonly name: 'explain'; readonly method: string; readonly url: string });

const OPTIONS = {
  json: { type: 'boolean' },
  export: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;

export function readCommand(args: string[]): Command {
  let parsed;
  try {
    parsed = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    misuse((error as Error).message.split('. ')[0]!);
  }
  const { values, positionals } = parsed;
  if (values.help) return { name: 'help' };

  const [name, module, ...rest] = positionals;
  if (name === undefined) misuse('no command given');
  if (name !== 'routes' && name !== 'explain' && name !== 'check')
    misuse(`unknown command "${name}"`);
  if (module === undefined) misuse(`${name} needs a MODULE`);
  const room = name === 'explain' ? 2 : 0;
  if (rest.length > room) misuse(`unexpected argument "${rest[room]}"`);
  const target = { module, exportName: values.export, json: values.json ?? false };
  if (name !== 'explain') return { ...target, name };

  const url = rest.pop();
  const method = (rest.pop() ?? 'GET').toUpperCase();
  if (url === undefined || !/^(?:[/*]|\w+:\/\/)/.test(url))
    misuse('explain needs a URL, such as /users/7');
  if (!METHODS.includes(method)) misuse(`unknown method "${method}"`);
  return { ...target, name, method, url };
}

function misuse(problem: string): never {
  throw new UsageError(`${problem}\nSee polaris-router --help.`);
}
