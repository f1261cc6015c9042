import { METHODS } from 'node:http';

/** A line in the box of routes. */
export interface Line {
  readonly number: number;
  readonly text: string;
  readonly indent: number;
}

/** What a line declares. */
export interface Declaration {
  /** An HTTP method, `ALL`, `USE` or `MOUNT`. */
  readonly verb: string;
  readonly path: string | RegExp;
  readonly ending: 'next' | 'guard' | '';
}

const VERBS = [...METHODS, 'ALL', 'USE', 'MOUNT'];
const REGEXP = /^re:\/(.*?)\/([a-z]*)(?=\s|$)/;

/** Leaves out blank lines and comments. */
export function splitLines(routes: string): Line[] {
  return routes
    .split(/\r\n|[\n\r\u2028\u2029]/)
    .map((raw, i) => ({ number: i + 1, text: raw.trim(), indent: raw.search(/\S/) }))
    .filter(({ text }) => text !== '' && !text.startsWith('#'));
}

/** The line's first word in upper case, or `GET` if the line begins with its pattern. */
export function splitVerb(text: string): [verb: string, rest: string] {
  const [word] = /^(?!re:)[a-z]\S*/i.exec(text) ?? [];
  return word ? [word.toUpperCase(), text.slice(word.length).trim()] : ['GET', text];
}

/** Throws an error that names the slip, if the line has one. */
export function readLine(text: string): Declaration {
  const [verb, rest] = splitVerb(text);
  if (!VERBS.includes(verb)) {
    throw new SyntaxError(
      `${text.split(/\s/)[0]} is no HTTP method. Begin the line with GET, POST, …, ALL, USE or MOUNT, and a space.`,
    );
  }
  const [path, length] = rest.startsWith('re:') ? readRegExp(rest) : readPattern(verb, rest);
  return { verb, path, ending: readEnding(verb, rest.slice(length).trim()) };
}

function readRegExp(text: string): [path: RegExp, length: number] {
  const found = REGEXP.exec(text);
  if (!found) throw new SyntaxError('Write a RegExp as re:/source/flags.');
  return [new RegExp(found[1]!, found[2]), found[0].length];
}

function readPattern(verb: string, text: string): [path: string, length: number] {
  const pattern = text.slice(0, endOfPattern(text));
  if (pattern === '') throw new SyntaxError(`${verb} needs a pattern, as in ${verb} /users.`);
  if (/^[\w'"`#]/.test(pattern)) {
    throw new SyntaxError(
      `${pattern} stands where the pattern belongs. Write the pattern after ${verb}, without quotes, as in ${verb} /users.`,
    );
  }
  return [pattern, pattern.length];
}

/** A space ends the pattern, unless it is escaped or stands in a quoted name or in brackets. */
function endOfPattern(text: string): number {
  const lexemes = /\\.|[:*]"(?:\\.|[^"\\])*"|\[(?:\\.|[^\]\\])*\]|[(){}\s]/g;
  let depth = 0;
  for (const { 0: lexeme, index } of text.matchAll(lexemes)) {
    if (lexeme === '(' || lexeme === '{') depth++;
    else if (lexeme === ')' || lexeme === '}') depth--;
    else if (lexeme.trim() === '' && depth <= 0) return index;
  }
  return text.length;
}

function readEnding(verb: string, ending: string): Declaration['ending'] {
  if (ending === '') return ending;
  if (/(?:^|\s)(?:#|\/\/)/.test(ending))
    throw new SyntaxError('A comment needs a line of its own, which begins with #.');
  if (verb === 'MOUNT')
    throw new SyntaxError(`A MOUNT line ends with its pattern. Remove "${ending}".`);
  if (ending === 'next' || ending === 'guard') return ending;
  if (/^(?:next|guard)$/i.test(ending))
    throw new SyntaxError(`Write ${ending} in lower case: ${ending.toLowerCase()}.`);
  throw new SyntaxError(
    `"${ending}" follows the pattern, where only one word can stand: next or guard. Write a space in a path as %20.`,
  );
}
