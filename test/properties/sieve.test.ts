import fc from 'fast-check';
import { Router } from 'polaris-router';
import { SharedWork } from '../../src/pattern/match/shared-work';
import { DEFAULT_READ_OPTIONS } from '../../src/pattern/syntax/options';
import { readTree } from '../../src/pattern/syntax/read';
import { Pattern } from '../../src/router/table/pattern';
import { Sieve } from '../../src/router/table/sieve';
import { enough, holds, joined, list, pick } from '../support/random';

const WORDS = ['/a', '/ab', '/Abc', '/books', '/kiss', '-v1', '.js', '/é'];
const TAILS = ['', '', '/:id', '/:id?', '/*', '/:n(\\d+)', '/:rest+', '{/ab}', '/(a|books)'];
const REGEXP_TAILS = ['', '$', '/(\\d+)$', '(/a)*$', '(?=/)', '(a)\\1', '|^/1', '.$'];
const SPELLINGS = ['/1', '/', 'aa', '/BOOKS', '/%c3%a9', '/\u212ai\u017fs', '😀'];

const words = joined(WORDS, 2, 1);
const sources = fc.oneof(
  fc.tuple(pick('*', '/*', '/:p+', '/:p-:q'), words, pick(...TAILS)).map((parts) => parts.join('')),
  fc
    .tuple(words, pick(...REGEXP_TAILS), pick('', 'i', 'iu'))
    .map(([text, tail, flags]) => new RegExp(text + tail, flags)),
);
const pieces = joined([...WORDS, ...SPELLINGS], 4, 1);
const paths = fc
  .tuple(pieces, pick('', 'x'.repeat(700), '/x'.repeat(400)), pieces)
  .map((parts) => `/x-y${parts.join('')}`);

const matchesOf = (router, path) =>
  router.explain('GET', path).map(({ pattern, params }) => [pattern, params]);

test('a table finds what its routes find one by one, also while it grows', async () => {
  let matches = 0;
  await holds(20, [list(sources, 40, 40), list(paths, 8, 8)], (all, urls) => {
    const table = Router({ order: 'registration' });
    const singles = [];
    all.forEach((source, i) => {
      table.get(source, () => {});
      singles.push(Router().get(source, () => {}));
      if (i % 5 !== 4) return;
      const url = urls[(i - 4) / 5];
      const expected = singles.flatMap((single) => matchesOf(single, url));
      matches += expected.length;
      expect(matchesOf(table, url)).toEqual(expected);
    });
  });
  expect(matches).toBeGreaterThan(enough(100));
});

function sieveOf(count, sourceOf) {
  const sieve = new Sieve();
  for (let i = 0; i < count; i++) sieve.add(i, readTree(sourceOf(i), DEFAULT_READ_OPTIONS));
  return sieve;
}

test.each([[(i) => `/*/r${i}/:id`], [(i) => new RegExp(`/r${i}/(\\d+)$`)]])(
  'few entries are left for a matcher, even if the path holds the text of all (%#)',
  (sourceOf) => {
    const sieve = sieveOf(300, sourceOf);
    const everyText = Array.from({ length: 300 }, (_, i) => `/r${i}/`).join('');
    expect(sieve.candidates('/a/r217/1')).toContain(217);
    expect(sieve.candidates('/a/r217/1').length).toBeLessThan(5);
    expect(sieve.candidates(`${everyText}/`)).toEqual([]);
    expect(sieve.candidates(`${everyText}/r7/1`)).toEqual([7]);
  },
);

test('what a lookup learns gives the same matches, also later, and ends with the lookup', () => {
  const patterns = ['/*/a/:x?', '/*/b/*', '/*/c'].map(
    (each) => new Pattern(each, DEFAULT_READ_OPTIONS),
  );
  const sieve = new Sieve();
  for (const pattern of patterns)
    for (const { tree = pattern.tree } of pattern.forms) sieve.add(pattern, tree);
  const path = `/${'x'.repeat(5000)}/b/a/1`;
  const resultsFor = (url) =>
    patterns.map((pattern) => {
      const match = pattern.exec(url);
      return match && { match, forms: pattern.forms.map((form) => form.covers(url)) };
    });
  const spread = (results) => results.map((each) => each && [[...each.match], each.forms]);

  const work = new SharedWork(path);
  const shared = work.share(() => {
    expect(sieve.candidates(path)).toEqual(patterns.slice(0, 2));
    expect(resultsFor(`${path}/2`)[0]).toBeNull();
    return resultsFor(path);
  });
  expect(work.matching).toContain(patterns[0].tree);
  const alone = resultsFor(path);
  expect(spread(shared)).toEqual(spread(alone));
  expect(alone[1].match[2]).toBe('a/1');
});
