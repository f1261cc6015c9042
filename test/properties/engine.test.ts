import fc from 'fast-check';
import { PatternError, Router } from 'polaris-router';
import { offsetsOf, run } from '../../src/match/machine';
import { Matcher } from '../../src/match/matcher';
import { compileProgram } from '../../src/match/compiler';
import { isNativeLinear, obstacleToLinearTime } from '../../src/match/safety';
import { DEFAULT_READ_OPTIONS } from '../../src/syntax/options';
import { readTree } from '../../src/syntax/read';
import { withEscapes } from '../../src/tree/escapes';
import { holds, joined, list, pick } from '../support/random';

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
const programOf = (tree) => compileProgram(withEscapes(tree), tree.flags);

test('the linear machine finds what a native RegExp finds', async () => {
  await holds(
    2500,
    [regexSource(2), pick('', '', 'i', 's', 'm', 'u', 'iu'), inputs],
    (source, flags, texts) => {
      const native = new RegExp(source, `${flags}d`);
      const tree = readTree(native, DEFAULT_READ_OPTIONS);
      const program = programOf(tree);
      const matcher = new Matcher(tree);
      for (const text of texts) {
        const expected = native.exec(text);
        // V8 can start an empty match between the halves of a surrogate pair, against the standard.
        if (flags.includes('u') && expected && /^[\udc00-\udfff]/.test(text.slice(expected.index)))
          continue;
        expect([text, run(program, text).slots]).toEqual([text, expected && offsetsOf(expected)]);
        expect([...(matcher.exec(text) ?? [])]).toEqual([...(expected ?? [])]);
      }
    },
  );
});

test.each([
  ['polaris', '/*-*-*.js', '-'],
  ['polaris', '/:a-:b-:c.js', 'a-'],
  ['polaris', '/:x((a+)+b)', 'a'],
  ['polaris', '/:x((a*)*(a|aa)*b)', 'a'],
  ['polaris', '/:a+/:b+/:c+/end', 'a/'],
  ['polaris', /.*fly$/, 'f'],
  ['express4', '/*-*-*.js', '-'],
  ['express4', '/:a*/:b*/end', 'a/'],
  ['express5', '/*a/x/*b/y', 'x/'],
])('%s %s takes steps in proportion to the path', (syntax, source, unit) => {
  const tree = readTree(source, { ...DEFAULT_READ_OPTIONS, syntax });
  const [short, long] = [1000, 10_000].map((count) =>
    run(programOf(tree), `/${unit.repeat(count)}`),
  );
  expect(long.slots).toBeNull();
  expect(long.steps / short.steps).toBeGreaterThan(9);
  expect(long.steps / short.steps).toBeLessThan(10.2);
});

test('no random pattern takes more steps than it has states', async () => {
  await holds(400, [regexSource(2), joined(['a', 'b', '-', '/'], 3, 1)], (source, unit) => {
    const { root, flags } = readTree(new RegExp(`(?:${source})!`), DEFAULT_READ_OPTIONS);
    fc.pre(obstacleToLinearTime(root, flags) === undefined);
    const program = compileProgram(root, flags);
    const text = unit.repeat(300);
    // From each row of the memo, at each position, two ways of at most the program's length.
    const perPosition = 2 * program.rows * program.code.length;
    expect(run(program, text).steps).toBeLessThanOrEqual(
      perPosition * (text.length + 1) + program.code.length,
    );
  });
});

test.each([
  [true, '/users/:id(\\d+)'],
  [true, '/files/*'],
  [true, '/:lang?/about/:page'],
  [true, /^\/(\d{1,3})\.(\d{1,3})$/],
  [true, /admin/],
  [false, '/*-*.js'],
  [false, '/:a-:b'],
  [false, '/:x((a+)+)'],
  [false, /.*fly$/],
  [false, /\d+x/],
  [false, /^(a|a){30}b/],
  [false, /^a*b?a*$/],
  [false, new RegExp(`^${'a?'.repeat(30)}b`)],
])('native is %s for %s', (expected, source) => {
  const tree = readTree(source, DEFAULT_READ_OPTIONS);
  expect(isNativeLinear(withEscapes(tree), tree.flags)).toBe(expected);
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
    expect(routes).toBeGreaterThan(1000);
  },
);
