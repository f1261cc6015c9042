import { UsageError } from './command';
import { readText } from './text-file';

// Node's own parser differs between its versions, and some of them drop the variable that follows a
// line of spaces or a line without `=`. This one reads the same format, and tells what it skips.

const ASSIGNMENT = /^\s*(?:export\s+)?([^\s=#][^=#]*)=/;
const BLANK_OR_COMMENT = /^\s*(?:#|$)/;
const QUOTES = ['"', "'", '`'];

/** As in Node, a later file wins over an earlier one. Values may be secrets, so no message shows one. */
export function readEnvFiles(
  files: readonly string[],
  warn: (problem: string) => void,
): Map<string, string> {
  return new Map(
    files.flatMap((file) => {
      try {
        return variablesIn(readText(file), (problem) => warn(`--env-file ${file}: ${problem}`));
      } catch (error) {
        throw new UsageError(`cannot read --env-file ${file}: ${(error as Error).message}`);
      }
    }),
  );
}

function variablesIn(text: string, warn: (problem: string) => void): [string, string][] {
  const lines = text.split(/\r\n?|\n/);
  const variables: [string, string][] = [];
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index]!;
    const place = `line ${index + 1}`;
    const [assignment, paddedName] = ASSIGNMENT.exec(line) ?? [];
    if (assignment === undefined) {
      if (!BLANK_OR_COMMENT.test(line)) warn(`${place} is skipped, since it is not NAME=value.`);
      continue;
    }
    const name = paddedName!.trim();
    const rest = line.slice(assignment.length).trimStart();
    const quoted = quotedValue(rest, lines, index);
    const value = quoted?.value ?? (QUOTES.includes(rest[0]!) ? rest : rest.split('#')[0]!).trim();
    if (`${name}${value}`.includes('\0'))
      throw new Error(
        `${place} holds a NUL character, which no variable can. Save the file as UTF-8 text.`,
      );
    if (value.includes('\ufffd'))
      warn(`the value on ${place} has bytes that are not UTF-8. Save the file as UTF-8.`);
    if (quoted && !BLANK_OR_COMMENT.test(quoted.after))
      warn(
        `the quote that opens on ${place} closes on line ${quoted.lastIndex + 1}, and the rest of that line is skipped.`,
      );
    variables.push([name, value]);
    index = quoted?.lastIndex ?? index;
  }
  return variables;
}

/** A quoted value may span lines. Undefined if `rest` opens no quote, or one that is never closed. */
function quotedValue(
  rest: string,
  lines: readonly string[],
  index: number,
): { value: string; after: string; lastIndex: number } | undefined {
  const quote = rest[0]!;
  if (!QUOTES.includes(quote)) return undefined;
  let text = '';
  for (let lastIndex = index; lastIndex < lines.length; lastIndex++) {
    const line = lastIndex === index ? rest.slice(1) : lines[lastIndex]!;
    const end = line.indexOf(quote);
    text += end < 0 ? `${line}\n` : line.slice(0, end);
    if (end < 0) continue;
    const value = quote === '"' ? text.replaceAll('\\n', '\n') : text;
    return { value, after: line.slice(end + 1), lastIndex };
  }
  return undefined;
}
