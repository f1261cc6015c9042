import { METHODS } from 'node:http';
import { parseArgs } from 'node:util';
import { SYNTAXES, type Syntax } from '../syntax/options';

export const DEFAULT_TIMEOUT = 10;

export const HELP = `Usage:
  polaris-router routes MODULE                 list the routes in rank order
  polaris-router explain MODULE [METHOD] URL   show which layers would run, and why
  polaris-router check MODULE                  find dead routes, and what a switch would change

MODULE is the entry file of an Express app, or a file that exports an app or a router.
It is really run, but listen binds no port. Arguments after -- are passed to it.
For TypeScript: NODE_OPTIONS='--import tsx' polaris-router routes server.ts

Options:
  --json             print JSON
  --export NAME      the export to use, if the module has several
  --timeout SECONDS  how long the module may take to set up its routes (${DEFAULT_TIMEOUT})
  -h, --help         print this

Options of check:
  --syntax NAME      also report the patterns that would change in ${SYNTAXES.join(', ')}
  --baseline FILE    leave out the findings that FILE accepts
  --accept           with --baseline: write today's findings to FILE

Exit status: 0, or 1 if check has findings, or 2 on misuse or if the module fails.`;

/** The command line or the module is at fault, and the message says how. */
export class UsageError extends Error {
  /** Each line is made printable on its own, so a line break in a user's text stays text. */
  readonly lines: readonly string[];

  constructor(...lines: string[]) {
    super(lines.join('\n'));
    this.lines = lines;
  }
}

export interface Target {
  readonly module: string;
  readonly moduleArgs: readonly string[];
  readonly exportName: string | undefined;
  readonly timeoutSeconds: number | undefined;
  readonly json: boolean;
}

export interface CheckCommand extends Target {
  readonly name: 'check';
  readonly syntax: Syntax | undefined;
  readonly baseline: string | undefined;
  readonly accepts: boolean;
}

export type Command =
  | { readonly name: 'help' }
  | (Target & { readonly name: 'routes' })
  | (Target & { readonly name: 'explain'; readonly method: string; readonly url: string })
  | CheckCommand;

const OPTIONS = {
  json: { type: 'boolean' },
  export: { type: 'string' },
  timeout: { type: 'string' },
  syntax: { type: 'string' },
  baseline: { type: 'string' },
  accept: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
} as const;

export function readCommand(args: string[]): Command {
  const end = args.indexOf('--');
  try {
    return end < 0 ? read(args, []) : read(args.slice(0, end), args.slice(end + 1));
  } catch (error) {
    if (end < 0) throw error;
    // Before the command is complete, `--` only ends the options.
    return read(args, []);
  }
}

function read(args: string[], moduleArgs: readonly string[]): Command {
  let parsed;
  try {
    parsed = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    misuse((error as Error).message.split(/\.\s/)[0]!);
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
  const timeoutSeconds = values.timeout === undefined ? undefined : Number(values.timeout);
  if (timeoutSeconds !== undefined && !(timeoutSeconds > 0))
    misuse(`--timeout needs a number of seconds, not "${values.timeout}"`);
  const json = values.json ?? false;
  const target = { module, moduleArgs, exportName: values.export, timeoutSeconds, json };

  const { syntax, baseline, accept = false } = values;
  if (name === 'check') {
    if (syntax !== undefined && !SYNTAXES.includes(syntax as Syntax))
      misuse(`unknown syntax "${syntax}". Choose from ${SYNTAXES.join(', ')}.`);
    if (accept && baseline === undefined) misuse('--accept needs --baseline FILE');
    return { ...target, name, syntax: syntax as Syntax | undefined, baseline, accepts: accept };
  }
  if (syntax !== undefined || baseline !== undefined || accept)
    misuse('--syntax, --baseline and --accept go with check');
  if (name === 'routes') return { ...target, name };

  const url = rest.pop();
  const method = (rest.pop() ?? 'GET').toUpperCase();
  if (url === undefined || !/^(?:[/*]|\w+:\/\/)/.test(url))
    misuse('explain needs a URL, such as /users/7');
  if (!METHODS.includes(method)) misuse(`unknown method "${method}"`);
  return { ...target, name, method, url };
}

function misuse(problem: string): never {
  throw new UsageError(problem, 'See polaris-router --help.');
}
