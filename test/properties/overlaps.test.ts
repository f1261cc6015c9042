import { mayEndAlike, fixedTextOf } from '../../src/check/overlaps';
import { DEFAULT_READ_OPTIONS } from '../../src/pattern/syntax/options';
import { Pattern } from '../../src/router/table/pattern';
import { enough, holds, joined, list } from '../support/random';

const PARTS = ['/a', '/b', '/A', '/', '/:p', '/:e(a*)', '/*', '/a*', '/:o?', '/:r+', '/é', '/a-:q'];
const sources = joined(PARTS, 3, 1).map(
  (rest) => `/*${rest.replace(/:\w/g, (name, at) => name + at)}`,
);
const paths = joined(['/a', '/a', '/b', '/', '/A', '/a-b', '/%C3%A9'], 4, 1);

test('check never rules out, by their last segments, two patterns that share a path', async () => {
  let pairs = 0;
  await holds(200, [list(sources, 12, 12), list(paths, 20, 20)], (all, ends) => {
    const patterns = all.map((source) => new Pattern(source, DEFAULT_READ_OPTIONS));
    for (const path of ends.map((end) => `/x${end}`)) {
      const sketches = patterns
        .filter((pattern) => pattern.exec(path))
        .flatMap(({ forms }) => forms.filter((form) => form.covers(path)))
        .map(({ formParts }) => fixedTextOf(formParts, false));
      expect(sketches.filter((a) => sketches.some((b) => !mayEndAlike(a, b)))).toEqual([]);
      pairs += sketches.length * (sketches.length - 1);
    }
  });
  expect(pairs).toBeGreaterThan(enough(5000));
});

test('an empty last parameter moves the segments before it', () => {
  const [a, b] = ['/*/a/:e(a*)', '/*/b/a'].map((each) => new Pattern(each, DEFAULT_READ_OPTIONS));
  expect([a, b].map((pattern) => pattern.matcher.test('/x/b/a/'))).toEqual([true, true]);
  expect(
    mayEndAlike(fixedTextOf(a.forms[0].formParts, false), fixedTextOf(b.forms[0].formParts, false)),
  ).toBe(true);
});
