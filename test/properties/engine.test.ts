import fc from 'fast-check';
import { PatternError, Router } from 'polaris-router';
import { Batch, BatchEntry } from '../../src/pattern/match/batch';
import { Circuit } from '../../src/pattern/match/circuit';
import { Evaluation } from '../../src/pattern/match/evaluation';
import { LinearMatcher } from '../../src/pattern/match/linear';
import { Matcher } from '../../src/pattern/match/matcher';
import { planOf } from '../../src/pattern/match/planner';
import { scanOf } from '../../src/pattern/match/scan';
import { longestNativePath } from '../../src/pattern/match/safety';
import { obstacleToSpeed } from '../../src/pattern/match/speed';
import { offsetsOf, walk } from '../../src/pattern/match/walk';
import { DEFAULT_READ_OPTIONS } from '../../src/pattern/syntax/options';
import { readTree } from '../../src/pattern/syntax/read';
import { withEscapes } from '../../src/pattern/tree/escapes';
import { enough, holds, joined, list, pick } from '../support/random';
import { captureWarnings } from '../support/warnings';

captureWarnings();

const ATOMS = [
  'a',
  'a',
  'b',
  'B',
  '/',
  '-',
  '.',
  '[ab]',
  '[^a]',
  '\\w',
  '\\d',
  'é',
  '😀',
  'k',
  '(?:)',
];
const QUANTIFIERS = [
  '',
  '',
  '',
  '*',
  '+',
  '?',
  '*?',
  '+?',
  '??',
  '{2}',
  '{0,2}',
  '{1,3}?',
  '{2,}',
  '{0}',
];

function regexSource(depth) {
  const inner = depth > 0 ? regexSource(depth - 1) : undefined;
  const wrap = (...openers) =>
    fc.tuple(pick(...openers), inner).map(([opener, body]) => `${opener}${body})`);
  const atom = inner ? fc.oneof(pick(...ATOMS), wrap('(', '(', '(?:')) : pick(...ATOMS);
  const term = fc.oneof(
    { weight: 10, arbitrary: fc.tuple(atom, pick(...QUANTIFIERS)).map((parts) => parts.join('')) },
    pick('^', '$', '\\b', '\\B'),
    ...(inner ? [wrap('(?=', '(?!', '(?<=', '(?<!')] : []),
  );
  return list(joined(term, 3), 1, 2).map((options) => options.join('|'));
}

const inputs = list(
  joined(['a', 'a', 'a', 'b', 'B', '/', '-', '1', 'É', '😀', '\n', '\u212a'], 6),
  8,
  8,
);
const treeOf = (source, syntax = 'polaris') =>
  readTree(source, { ...DEFAULT_READ_OPTIONS, syntax });
const FLAGS = pick('', '', 'i', 's', 'm', 'u', 'iu');

function expectNativeResults(source, flags, texts) {
  const native = new RegExp(source, `${flags}d`);
  const tree = treeOf(native);
  const linear = new LinearMatcher(tree.root, tree.flags);
  const matcher = new Matcher(tree);
  const found = [];
  const expected = [];
  for (const text of texts) {
    const match = native.exec(text);
    // V8 can start an empty match between the halves of a surrogate pair, against the standard.
    if (flags.includes('u') && match && /^[\udc00-\udfff]/.test(text.slice(match.index))) continue;
    found.push([text, linear.offsets(text), linear.test(text), [...(matcher.exec(text) ?? [])]]);
    expected.push([text, match && offsetsOf(match), match !== null, [...(match ?? [])]]);
  }
  expect(found).toEqual(expected);
}

test('the linear matcher finds what a native RegExp finds', async () => {
  await holds(2500, [regexSource(2), FLAGS, inputs], expectNativeResults);
});

// Each is unambiguous, so that the native engine can be asked about long texts.
const LONG_PIECES = [
  ...['a', 'b', '/', '(a*)', '([ab]+?)', '([^/]{0,40})', 'a{33}', '(.{3,70}?)', '(a{35,})', '\\b'],
  ...['(?:/([^/]+))*', '(a|b-)+', '(?:(a{32})b)*?', '(?:ab){0,20}', '((?:(?!b-).)*)', '(?<=a{33})'],
  ...[
    '(?=(a*)b)',
    '(?<!ab)',
    'a'.repeat(70),
    '(?:b(?:-a{1,40})*)+',
    '(?:/(a{0,32}))+',
    '(😀*)',
    '^',
    '$',
  ],
];
const run = fc
  .tuple(
    pick('a', 'a', 'b', 'ab', '/', '/a', 'b-', '-a', '😀'),
    pick(1, 1, 2, 16, 31, 32, 33, 70, 130),
  )
  .map(([unit, count]) => unit.repeat(count));
const longSources = joined(LONG_PIECES, 3, 1);
const longTexts = list(joined(run, 6, 1), 4, 4);

test('so it does on texts of many words', async () => {
  await holds(400, [longSources, FLAGS, longTexts], expectNativeResults);
});

test('a batch keeps exactly the trees that match', async () => {
  await holds(60, [list(longSources, 12, 12), longTexts], (sources, texts) => {
    const members = sources.map((source) =>
      Object.assign(new BatchEntry(treeOf(new RegExp(source))), { source }),
    );
    const batch = new Batch();
    texts.forEach((text, i) => {
      const some = members.slice(0, 3 * (i + 1));
      const matching = some.filter(({ source }) => new RegExp(source).test(text));
      expect(batch.filter(some, text).map(({ source }) => source)).toEqual(
        matching.map(({ source }) => source),
      );
    });
  });
});

function effort(tree, path) {
  const circuit = new Circuit();
  const plan = planOf(circuit, withEscapes(tree), tree.flags);
  const evaluation = new Evaluation(circuit, scanOf(path, false));
  const lookUps = jest.spyOn(evaluation, 'positionsOf');
  const isMatch = walk(plan, evaluation) !== null;
  return {
    isMatch,
    gates: circuit.gates.length,
    steps: evaluation.size + lookUps.mock.calls.length,
  };
}

test.each([
  ['polaris', '/*-*-*.js', '-', '.js'],
  ['polaris', '/:a-:b-:c.js', 'a-', 'a.js'],
  ['polaris', '/:x((a+)+b)', 'a', 'b'],
  ['polaris', '/:x((a*)*(a|aa)*b)', 'a', 'b'],
  ['polaris', '/:a+/:b+/:c+/end', 'a/', 'end'],
  ['polaris', /.*fly$/, 'f', 'fly'],
  ['polaris', /[a-z]{1,255}\.json$/, 'a', '.json'],
  ['polaris', /.*a{0,5000}b/, 'a', 'b'],
  ['express4', '/*-*-*.js', '-', '.js'],
  ['express4', '/:a*/:b*/end', 'a/', 'end'],
  ['express5', '/*a/x/*b/y', 'x/', 'z/y'],
])('%s %s takes a few steps at most for each character', (syntax, source, unit, end) => {
  const path = `/${unit.repeat(2000)}`;
  const [miss, match] = [path, path + end].map((each) => effort(treeOf(source, syntax), each));
  expect([miss.isMatch, match.isMatch]).toEqual([false, true]);
  expect(miss.steps).toBeLessThan(path.length);
  expect(match.steps).toBeLessThan(4 * path.length);
});

test('a count costs gates for its digits, and nesting for its depth', () => {
  expect(effort(treeOf(/a{4000,9000}/), '').gates).toBeLessThan(70);
  for (const close of [')+', '|b?)*']) {
    const nested = new RegExp(`${'('.repeat(40)}a${close.repeat(40)}`);
    expect(effort(treeOf(nested), 'aaa').gates).toBeLessThan(10 * 40);
  }
});

test.each([
  ['every path', '/users/:id(\\d+)'],
  ['every path', '/files/*'],
  ['every path', '/:lang?/about/:page'],
  ['every path', /^\/(\d{1,3})\.(\d{1,3})$/],
  ['every path', /admin/],
  ['short paths', '/*-*.js'],
  ['short paths', '/:a-:b'],
  ['short paths', '/docs/:page+'],
  ['short paths', /.*fly$/],
  ['short paths', /\d+x/],
  ['short paths', /^a*b?a*$/],
  ['no path', '/:x((a+)+)'],
  ['no path', /^(a|ab?)*$/],
  ['no path', /^(a|a){30}b/],
  ['no path', new RegExp(`^${'a?'.repeat(30)}b`)],
])('the native engine gets %s for %s', (expected, source) => {
  const tree = treeOf(source);
  const longest = longestNativePath(withEscapes(tree), tree.flags);
  const share = longest >= 16_384 ? 'every path' : longest >= 32 && longest < 1000 && 'short paths';
  expect(longest < 0 ? 'no path' : share).toBe(expected);
});

const words = (count) =>
  Array.from({ length: count }, (_, i) => `${(i * 7919).toString(36)}x`).join('|');

test.each([
  [undefined, '/*-*-*-*-*-*.js'],
  [undefined, '/:a+/:b+/:c+/end'],
  [undefined, '/*/:slug((?:[a-z0-9]+-?)+)/:id([0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})'],
  [undefined, '/*{-:a}{-:b}{-:c}{-:d}{.:e}{.:f}{.:g}{.:h}/end'],
  [undefined, `/*/:word(${words(100)})/*`],
  [undefined, /.*a{0,5000}b/],
  [undefined, /^(?:ab){0,2000}$/],
  [undefined, /(a+)+\1/],
  ['a large count on a repeated group', /.*(?:ab?){0,2000}c/],
  ['a repeated group with many parts or very short rounds', new RegExp(`(?:${words(100)})+$`)],
  ['a great many parts', `/${'*a'.repeat(2000)}`],
])('the obstacle to speed is %s in case %#', (expected, source) => {
  expect(obstacleToSpeed(treeOf(source))).toBe(expected);
});

test.each(['polaris', 'express4', 'express5'])(
  'any text is a route or a PatternError in %s',
  async (syntax) => {
    const signs = [
      ...'/:*?+(){}[]|\\^$.-,"<>=!%ab1é😀\n',
      '\ud800',
      '(?',
      '{2}',
      '{9999999999}',
      '\\1',
      '\\k<a>',
      ':a',
      '(?<a>',
    ];
    let routes = 0;
    await holds(
      4000,
      [fc.oneof(joined(signs, 10), fc.string({ unit: 'binary' })), pick('get', 'use')],
      (text, verb) => {
        const router = Router({ syntax });
        try {
          router[verb](text, () => {});
        } catch (error) {
          expect(error).toBeInstanceOf(PatternError);
          expect(error.index).toBeGreaterThanOrEqual(0);
          expect(error.index).toBeLessThanOrEqual(text.length);
          return;
        }
        routes++;
        for (const url of ['/', '/a/b', `/${text}`]) router.explain('GET', url);
        expect(router.stack).toHaveLength(1);
      },
    );
    expect(routes).toBeGreaterThan(enough(1000));
  },
);
