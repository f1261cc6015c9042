import { METHODS } from 'node:http';
import { parseArgs } from 'node:util';
import { SYNTAXES, type Syntax } from '../pattern/syntax/options';

export const DEFAULT_TIMEOUT = 10;

const FORMATS = ['text', 'json', 'github'] as const;
type Format = (typeof FORMATS)[number];

export const HELP = `Usage:
  polaris-router routes MODULE                 list the routes in the order that they are tried
  polaris-router explain MODULE [METHOD] URL   show which layers would run, and why
  polaris-router check MODULE                  find dead routes, and what ranking would change
  polaris-router openapi MODULE                print an OpenAPI 3.1 document, and its gaps to stderr

MODULE is the entry file of an Express app, or a file that exports an app or a router.
It is really run, but listen binds no port. Arguments after -- are passed to it.
TypeScript runs through the project's tsx, or else on a Node that strips types.

Options:
  --json             print JSON
  --export NAME      the export to use: an app, a router, or a function that makes one
  --env-file FILE    set environment variables from FILE, as Node does
  --import MODULE    load MODULE first, as Node does, such as polaris-router/register
  --timeout SECONDS  how long the module may take to set up its routes (${DEFAULT_TIMEOUT})
  --version          print the version
  -h, --help         print this

Options of check:
  --format NAME      text, json, or github for annotations on a pull request
  --syntax NAME      also report the patterns that would change in ${SYNTAXES.join(', ')}
  --baseline FILE    leave out the findings that FILE accepts
  --accept           with --baseline: write today's findings to FILE

Options of openapi:
  --base FILE        take info, servers, security, tags and components from a JSON file

Exit status: 0, or 1 if check has findings, or 2 on misuse, if the module fails,
or if check sees no route.`;

/** The command line or the module is at fault, and the message says how. */
export class UsageError extends Error {
  /** Each line is made printable on its own, so a line break in a user's text stays text. */
  readonly lines: readonly string[];

  constructor(...lines: string[]) {
    super(lines.join('\n'));
    this.lines = lines;
  }
}

/** What every command that runs a module is told. */
export interface ModuleOptions {
  readonly module: string;
  readonly moduleArgs: readonly string[];
  readonly exportName: string | undefined;
  readonly envFiles: readonly string[];
  readonly imports: readonly string[];
  readonly timeoutSeconds: number | undefined;
  readonly format: Format;
}

export interface CheckCommand extends ModuleOptions {
  readonly name: 'check';
  readonly syntax: Syntax | undefined;
  readonly baseline: string | undefined;
  readonly accepts: boolean;
}

export type ModuleCommand =
  | (ModuleOptions & { readonly name: 'routes' })
  | (ModuleOptions & { readonly name: 'openapi'; readonly base: string | undefined })
  | (ModuleOptions & { readonly name: 'explain'; readonly method: string; readonly url: string })
  | CheckCommand;

export type Command = { readonly name: 'help' } | { readonly name: 'version' } | ModuleCommand;

const OPTIONS = {
  json: { type: 'boolean' },
  format: { type: 'string' },
  export: { type: 'string' },
  'env-file': { type: 'string', multiple: true },
  import: { type: 'string', multiple: true },
  timeout: { type: 'string' },
  syntax: { type: 'string' },
  baseline: { type: 'string' },
  base: { type: 'string' },
  accept: { type: 'boolean' },
  version: { type: 'boolean' },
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
  if (values.version) return { name: 'version' };

  const [name, module, ...rest] = positionals;
  if (name === undefined) misuse('no command given');
  if (name !== 'routes' && name !== 'explain' && name !== 'check' && name !== 'openapi')
    misuse(`unknown command "${name}"`);
  if (module === undefined) misuse(`${name} needs a MODULE`);
  const room = name === 'explain' ? 2 : 0;
  if (rest.length > room) misuse(`unexpected argument "${rest[room]}"`);
  const timeoutSeconds = values.timeout === undefined ? undefined : Number(values.timeout);
  if (timeoutSeconds !== undefined && !(timeoutSeconds > 0))
    misuse(`--timeout needs a number of seconds, not "${values.timeout}"`);
  const format = (values.format ?? (values.json ? 'json' : 'text')) as Format;
  if (!FORMATS.includes(format))
    misuse(`unknown format "${format}". Choose from ${FORMATS.join(', ')}.`);
  if (values.json && format !== 'json') misuse(`--json contradicts --format ${format}`);
  const { export: exportName, 'env-file': envFiles = [], import: imports = [] } = values;
  const options = { module, moduleArgs, exportName, envFiles, imports, timeoutSeconds, format };

  const { syntax, baseline, base, accept = false } = values;
  if (base !== undefined && name !== 'openapi') misuse('--base goes with openapi');
  if (name === 'check') {
    if (syntax !== undefined && !SYNTAXES.includes(syntax as Syntax))
      misuse(`unknown syntax "${syntax}". Choose from ${SYNTAXES.join(', ')}.`);
    if (accept && baseline === undefined) misuse('--accept needs --baseline FILE');
    return { ...options, name, syntax: syntax as Syntax | undefined, baseline, accepts: accept };
  }
  if (syntax !== undefined || baseline !== undefined || accept || format === 'github')
    misuse('--syntax, --baseline, --accept and --format github go with check');
  if (name === 'routes') return { ...options, name };
  if (name === 'openapi') return { ...options, name, base };

  const url = rest.pop();
  const method = (rest.pop() ?? 'GET').toUpperCase();
  if (url === undefined || !/^(?:[/*]|\w+:\/\/)/.test(url))
    misuse('explain needs a URL, such as /users/7');
  if (!METHODS.includes(method)) misuse(`unknown method "${method}"`);
  return { ...options, name, method, url };
}

function misuse(problem: string): never {
  throw new UsageError(problem, 'See polaris-router --help.');
}
