import fc from 'fast-check';
import { Router } from 'polaris-router';
import { dispatch, express4, express5 } from '../support/express';
import { registered } from '../support/registered';
import { enough, holds, joined, list, pick, rooted } from '../support/random';

const COMMON = [
  '/',
  '/',
  '/a',
  '/b',
  'a',
  'B',
  '-',
  '.',
  '/:x',
  '/:y',
  ':z',
  '.:e',
  '-:t',
  '\\.',
  '\\:',
  '1',
];
const PIECES = {
  express4: [
    ...COMMON,
    ...[
      '*',
      '*',
      '/*',
      '?',
      '?',
      '+',
      '(',
      ')',
      '(a|b)',
      '(\\d+)',
      '(.*)',
      '(*)',
      '/(a)',
      '|',
      '$',
      '^',
    ],
    ...[
      '[ab]',
      '{2}',
      '(?:a)',
      '(?!a)',
      '(?<n>a)',
      '/:w*',
      '/:o?',
      '\\1',
      '\\',
      '([^/]+)',
      '(/:g)?',
    ],
  ],
  express5: [
    ...COMMON,
    ...[
      '/*w',
      '*v',
      '{',
      '}',
      '{/:o}',
      '{.:e}',
      '{a}',
      '{/*s}',
      ':"q r"',
      '*',
      '?',
      '(',
      '|',
      '$',
      '\\(',
    ],
    ...['/:__proto__', '/:x'],
  ],
};
const PATH_PIECES = [
  '/',
  '/',
  '/a',
  '/a',
  '/b',
  'a',
  'A',
  'b',
  '-',
  '.',
  '1',
  ':',
  '%41',
  '%2F',
  '%',
];
const REGEXPS = [/^\/a/, /(b)$/, /^\/(?<n>[^/]+)\/(a)?/, /\/B/i, /^\/a\./];

const options = fc.record({ strict: fc.boolean(), caseSensitive: fc.boolean() });

/** Random paths rarely match, so most are the pattern with its signs replaced. */
function pathsFor(pattern, fillers, others) {
  const signs = /[:*]\w+|:"[^"]*"|\([^()]*\)|\[[^\]]*\]|\*/g;
  const filled = fillers.map((filler) => {
    let next = 0;
    return String(pattern)
      .replace(signs, () => filler[next++ % filler.length])
      .replace(/[^\w/.%:-]/g, '');
  });
  return [
    ...filled,
    ...filled.map((path) => `${path}/`),
    ...filled.map((path) => `${path}/a`),
    ...others,
  ].map((path) => (path.startsWith('/') ? path : `/${path}`));
}

function build(create, verb, path) {
  try {
    return create()[verb](path, (req, res) =>
      res.end({
        params: Object.entries(req.params),
        hasPrototype: Object.getPrototypeOf(req.params) !== null,
        url: req.url,
        baseUrl: req.baseUrl,
      }),
    );
  } catch (error) {
    return error;
  }
}

async function outcome(router, path) {
  const { body, error } = await dispatch(router, 'GET', path);
  return body ?? error?.message ?? null;
}

describe.each([
  ['express4', express4, 'express4'],
  ['express5', express5, 'express'],
])('syntax %s', (syntax, express, name) => {
  const text = fc.oneof(rooted(joined(PIECES[syntax], 5)), joined(PIECES[syntax], 6));
  const path = fc.oneof(
    { weight: 6, arbitrary: text },
    list(fc.oneof(text, text, pick(...REGEXPS)), 0, 3),
    pick(...REGEXPS),
  );
  const fillers = list(list(joined(PATH_PIECES.slice(2), 2), 1, 3), 3, 3);

  test.each(['registration', 'specificity'])(
    'matches and captures as Express does, in %s order',
    async (order) => {
      let matches = 0;
      const inputs = [
        path,
        options,
        pick('get', 'get', 'use'),
        fillers,
        list(rooted(joined(PATH_PIECES, 5)), 4, 4),
      ];
      await holds(2500, inputs, async (pattern, given, verb, fills, others) => {
        const theirs = build(() => express.Router(given), verb, pattern);
        const ours = build(() => Router({ ...given, syntax, order }), verb, pattern);
        expect(typeof ours).toBe(typeof theirs);
        if (typeof theirs !== 'function') {
          expect(ours.name).toBe('PatternError');
          if (syntax === 'express5') expect(ours.message).toContain(theirs.message);
          return;
        }
        for (const url of pathsFor(pattern, fills, others)) {
          const expected = await outcome(theirs, url);
          // Express decodes for a layer that it then skips; under specificity, only for one that runs.
          if (order === 'specificity' && verb === 'use' && typeof expected === 'string') continue;
          // Express 4 fails on its own when it counts fewer keys than its RegExp has groups.
          if (/^Cannot read properties/.test(typeof expected === 'string' ? expected : ''))
            continue;
          expect([url, await outcome(ours, url)]).toEqual([url, expected]);
          if (expected?.params) matches++;
        }
      });
      expect(matches).toBeGreaterThan(enough(2500));
    },
  );

  test('matches and captures as Express does, under the flag', async () => {
    const switched = registered(name);
    let matches = 0;
    const others = list(rooted(joined([...PATH_PIECES, '%61', '%C3%A9'], 5)), 4, 4);
    const inputs = [path, options, pick('get', 'get', 'use'), fillers, others];
    await holds(1500, inputs, async (pattern, given, verb, fills, others) => {
      let theirs = build(() => express.Router(given), verb, pattern);
      const ours = build(() => switched.Router(given), verb, pattern);
      // What Express 5 refuses means what it means in Express 4. An array goes member by member.
      if (typeof theirs !== 'function' && typeof pattern !== 'string') return;
      if (typeof theirs !== 'function') theirs = build(() => express4.Router(given), verb, pattern);
      expect(typeof ours).toBe(typeof theirs);
      if (typeof theirs !== 'function') return;
      for (const url of pathsFor(pattern, fills, others)) {
        const expected = await outcome(theirs, url);
        if (/^Cannot read properties/.test(typeof expected === 'string' ? expected : '')) continue;
        expect([url, await outcome(ours, url)]).toEqual([url, expected]);
        if (expected?.params) matches++;
      }
    });
    expect(matches).toBeGreaterThan(enough(1500));
  });
});
