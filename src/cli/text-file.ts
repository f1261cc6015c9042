import { readFileSync } from 'node:fs';

/** Windows tools save with a byte-order mark, some of them as UTF-16. */
export function readText(file: string, { isStrict = false } = {}): string {
  const bytes = readFileSync(file);
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding, { fatal: isStrict }).decode(bytes);
}
