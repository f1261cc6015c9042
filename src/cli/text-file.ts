import { readFileSync } from 'node:fs';

/**
 * Reads UTF-8, or UTF-16 as Windows tools save it, and drops a byte-order mark. With `isStrict`, bytes
 * that are not valid text are an error, and not U+FFFD.
 */
export function readText(file: string, { isStrict = false } = {}): string {
  const bytes = readFileSync(file);
  const encoding = encodingOf(bytes);
  const text = new TextDecoder(encoding).decode(bytes);
  try {
    return isStrict ? new TextDecoder(encoding, { fatal: true }).decode(bytes) : text;
  } catch (cause) {
    const place = placeOf(text, text.indexOf('\ufffd'));
    throw new Error(`${place} is not valid for encoding ${encoding}. Save the file as UTF-8.`, {
      cause,
    });
  }
}

/** Without a byte-order mark, UTF-16 shows by the zero byte in a first character that is ASCII. */
function encodingOf([first, second]: Buffer): string {
  if (first === 0xff || (first !== 0 && second === 0)) return 'utf-16le';
  return first === 0xfe || (first === 0 && second !== 0) ? 'utf-16be' : 'utf-8';
}

/** Throws an error that names the line and column of a fault. */
export function readJson(file: string, { isStrict = true } = {}): unknown {
  const text = readText(file, { isStrict });
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error(faultIn(text), { cause });
  }
}

function faultIn(json: string): string {
  if (json.trim() === '') return 'the file is empty';
  // Node gives no position for some faults, so search for the longest start that could go on as JSON.
  let at = 0;
  for (let beyond = json.length + 1; beyond - at > 1;) {
    const middle = (at + beyond) >> 1;
    if (canStartJson(json.slice(0, middle))) at = middle;
    else beyond = middle;
  }
  if (at === json.length)
    return `the JSON breaks off at ${placeOf(json, at)}. Is a } or ] missing?`;
  const found = String.fromCodePoint(json.codePointAt(at)!);
  const isAfterComma = json.slice(0, at).trimEnd().endsWith(',');
  const rule =
    found === '/' || found === '#'
      ? ' JSON has no comments.'
      : isAfterComma && '}]'.includes(found)
        ? ' JSON allows no comma after the last item.'
        : '';
  const shown = /[!-~]/.test(found) ? found : unicodeName(found);
  return `it is not valid JSON: unexpected ${shown} at ${placeOf(json, at)}.${rule}`;
}

function canStartJson(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (error) {
    const { message } = error as Error;
    const position = / at position (\d+)(?: \(line \d+ column \d+\))?$/.exec(message)?.[1];
    return message.startsWith('Unexpected end') || Number(position) >= start.length;
  }
}

function unicodeName(character: string): string {
  return `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`;
}

function placeOf(text: string, index: number): string {
  const lines = text.slice(0, index).split(/\r\n?|\n/);
  return `line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
}
