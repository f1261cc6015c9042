import { match as stockMatch } from 'path-to-regexp';
import { match } from 'polaris-router/path';
import { enough, holds, joined, pick } from '../support/random';

const PIECES = [
  ...['/', '/', 'n', '1', '-', '.', '|', '^', '$', '\n', '\u2028', 'u2028', '\0', '😀'],
  ...['\\\\', '\\(', '\\[', '\\]', '\\+', '\\?', 'x'.repeat(40), '/y.'.repeat(15)],
  ...['-:"a"', '/:"b"', '/*"w"', '.*"v"', '{/:"c"}', '{-}', `{/${'z'.repeat(40)}}`],
];

test("Express 5's syntax matches as its compiler does, with any text and delimiter", async () => {
  let matches = 0;
  await holds(500, [joined(PIECES, 8), pick('/', '/', '.', ']')], (pattern, delimiter) => {
    const path = pattern.replace(/[:*]"\w"/g, 'q').replace(/\\(.)|[{}]/g, '$1');
    const expected = stockMatch(pattern, { delimiter, trailing: false })(path);
    expect(match(pattern, { syntax: 'express5', delimiter, strict: true })(path)).toEqual(expected);
    if (expected) matches++;
  });
  expect(matches).toBeGreaterThan(enough(300));
});
