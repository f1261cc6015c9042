import { pathToRegexp } from 'path-to-regexp';
import { readExpress5 } from '../../src/pattern/syntax/express5';
import { DEFAULT_READ_OPTIONS } from '../../src/pattern/syntax/options';
import { readRegex } from '../../src/pattern/syntax/regex';
import { toSource } from '../../src/pattern/tree/print';
import { holds, joined, pick } from '../support/random';

const PIECES = [
  ...['/', '/', 'n', '1', '-', '.', '|', '^', '$', '\n', '\u2028', 'u2028', '\0', '😀'],
  ...['\\\\', '\\(', '\\[', '\\]', '\\+', '\\?', 'x'.repeat(40), '/y.'.repeat(15)],
  ...['-:"a"', '/:"b"', '/*"w"', '.*"v"', '{/:"c"}', '{-}', `{/${'z'.repeat(40)}}`],
];

test("Express 5's output is read as a full regex parser reads it", async () => {
  await holds(500, [joined(PIECES, 8), pick('/', '/', '.', ']')], (pattern, delimiter) => {
    const { source } = pathToRegexp(pattern, { delimiter, trailing: false }).regexp;
    const expected = readRegex(source.slice(1, -1), '', { pattern }, () => ({}));
    const body = readExpress5(pattern, { ...DEFAULT_READ_OPTIONS, delimiter });
    expect(toSource(body)).toBe(toSource(expected));
  });
});
