import fc from 'fast-check';
import { createRequire } from 'node:module';
import { DEFAULT_READ_OPTIONS } from '../../src/pattern/syntax/options';
import { readPatterns } from '../../src/router/table/read-patterns';
import { Table } from '../../src/router/table/table';
import { enough, holds, joined, list, pick, rooted } from '../support/random';

// Paths that are read with the `express` option, against the layers of real Express.

function copyOf(name, syntax) {
  const from = createRequire(require.resolve(name));
  const layerFile = from.resolve(syntax === 'express4' ? './lib/router/layer' : 'router/lib/layer');
  const pathToRegexp = jest.requireActual(createRequire(layerFile).resolve('path-to-regexp'));
  return { name, syntax, Layer: jest.requireActual(layerFile), express: { pathToRegexp } };
}

const OLDEST_4 = copyOf('express4-oldest', 'express4');
const NEWEST_4 = copyOf('express4', 'express4');
const NEWEST_5 = copyOf('express', 'express5');
const COPIES = [OLDEST_4, NEWEST_4, copyOf('express5-oldest', 'express5'), NEWEST_5];

const PLAIN = ['/', '/a', '/B', '/a.b', '/~@,;=&-', '/:x', '/:y', '/:constructor'];
const PIECES = [
  ...[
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
    '1',
    'é',
    ' ',
  ],
  ...['*', '/*', '?', '+', '(', ')', '(a|b)', '(\\d+)', '(*)', '/(a)', '|', '$', '[a(]', '{2}'],
  ...['(?<n>a)', '/:w*', '/:o?', '\\1', '\\', '\\(', '(/:g)?', '/:__proto__', '%41'],
  ...['/*w', '*v', '{', '}', '{/:o}', '{.:e}', '{a}', '{/*s}', ':"q r"'],
];
const REGEXP_PIECES = [
  ...['\\/', '\\/a', 'b', 'é', '(a)?', '([^/]+)', '(.*)', '(?<n>\\w)', '(?:b)', '\\(?', '[(a]'],
  ...['(?<=a)', '(?<!b)', '(?=\\.)', '|', '$'],
];
const FILLERS = [
  'a',
  'a',
  'A',
  'b',
  '/a',
  '-',
  '.',
  '1',
  '%41',
  '%2F',
  '%',
  '%\x85',
  '\u2028',
  'é',
];

const regexps = fc
  .tuple(pick('^\\/', '^', ''), joined(REGEXP_PIECES, 4), pick('', '', 'i', 'g', 'y', 'ms'))
  .filter(([, rest]) => rest.split('<n>').length <= 2)
  .map(([start, rest, flags]) => new RegExp(start + rest, flags));
const members = fc.oneof(joined(PLAIN, 3), rooted(joined(PIECES, 4)), joined(PIECES, 4), regexps);
const declaredPaths = fc.oneof({ weight: 4, arbitrary: members }, list(members, 0, 3));
const layers = fc.record({ path: declaredPaths, end: pick(true, true, false) });

/** Random URLs rarely match, so these are the patterns with their signs replaced. */
function urlsFor(path, fillers) {
  return [path].flat().flatMap((member) => {
    let next = 0;
    const url = (member.source ?? member)
      .replace(/[:*]\w+|:"[^"]*"|\([^()]*\)|\[[^\]]*\]|\*/g, () => fillers[next++ % fillers.length])
      .replace(/[\\^$?+{}|]/g, '');
    const escaped = url.replaceAll('é', '%C3%A9').replaceAll(' ', '%20');
    return [url, escaped, `/b${url}`, ...['/', '//', '//a', '/a', '.a'].map((end) => url + end)];
  });
}

function attempt(action) {
  try {
    return action();
  } catch (error) {
    return { error: `${error.name}: ${error.message}`, fields: Object.entries(error) };
  }
}

function summary(params, prefix) {
  return { params: Object.entries(params), isBare: !Object.getPrototypeOf(params), prefix };
}

/** The layers of which the first to match answers. Express 4 takes what Express 5 refuses. */
function stockLayers({ Layer, syntax }, path, options) {
  const layerOf = (Class, each) => new Class(each, options, () => {});
  if (syntax === 'express4' || !attempt(() => layerOf(Layer, path)).error)
    return [layerOf(Layer, path)];
  return [path].flat().map((member) => {
    const layer = attempt(() => layerOf(Layer, [member]));
    return layer.error ? layerOf(NEWEST_4.Layer, member) : layer;
  });
}

function stockAnswer(stock, { path, end }, url) {
  for (const member of [path].flat()) if (member instanceof RegExp) member.lastIndex = 0;
  for (const layer of stock) {
    const match = layer.match(url);
    const { params, path: prefix } = match === true ? layer : match;
    if (match) return summary(params, end || prefix);
  }
  return undefined;
}

function optionsFor({ syntax, express }, given = {}) {
  return { ...DEFAULT_READ_OPTIONS, syntax, express, ...given };
}

test.each(COPIES)('a table answers as the layers of $name do', async (copy) => {
  let matches = 0;
  const inputs = [list(layers, 1, 3), fc.boolean(), fc.boolean(), list(joined(FILLERS, 3), 1, 3)];
  await holds(2000, inputs, (declared, sensitive, strict, fillers) => {
    const table = new Table(optionsFor(copy, { sensitive, strict }));
    const owners = declared.flatMap(({ path, end }) => {
      const given = { sensitive, strict: strict && end, end };
      const stock = attempt(() => stockLayers(copy, path, given));
      const patterns = attempt(() => readPatterns(path, optionsFor(copy, given)));
      if (/cannot be read exactly/.test(patterns.error)) return [];
      expect([path, 'error' in patterns]).toEqual([path, 'error' in stock]);
      return stock.error ? [] : [{ path, end, stock, patterns, tags: 1, sureTags: 0 }];
    });
    owners.forEach((owner, i) => table.add(owner, i));

    for (const url of owners.flatMap(({ path }) => urlsFor(path, fillers))) {
      const hits = table.lookUp(url, 1, false);
      for (const owner of owners) {
        const hit = hits.find((each) => each.owner === owner);
        const expected = attempt(() => stockAnswer(owner.stock, owner, url));
        // Express 4 fails where it has miscounted groups. Its patterns on Express 5 do not.
        if (copy.syntax === 'express5' && /^TypeError/.test(expected?.error)) continue;
        const found =
          hit && attempt(() => summary(hit.paramsOf(url), owner.end || hit.prefixOf(url)));
        if (expected) matches++;
        if (JSON.stringify(found) === JSON.stringify(expected)) continue;
        expect([owner.path, url, found]).toEqual([owner.path, url, expected]);
      }
    }
  });
  expect(matches).toBeGreaterThan(enough(8000));
});

test('each Express splits a segment in its own way', () => {
  const split = (copy) => {
    const [pattern] = readPatterns('/:org-:team', optionsFor(copy));
    return pattern.params(pattern.exec('/a-b-c'));
  };
  expect(split(OLDEST_4)).toEqual({ org: 'a', team: 'b-c' });
  expect(split(NEWEST_4)).toEqual({ org: 'a-b', team: 'c' });
});

test('on Express 5, only a string that it refuses gets the syntax of Express 4', () => {
  const patterns = readPatterns(['*', '/*path', '/:lang?', /a/], optionsFor(NEWEST_5));
  const syntaxes = patterns.map(({ options }) => options.syntax);
  expect(syntaxes).toEqual(['express4', 'express5', 'express4', 'express5']);
  expect(() => readPatterns('/a(', optionsFor(NEWEST_5))).toThrow(/^Unexpected \( at index 2/);
  const tooDeep = `/${'{'.repeat(65)}${'}'.repeat(65)}`;
  expect(() => readPatterns(tooDeep, optionsFor(NEWEST_5))).toThrow('nested more than 64');
});

test.each(['/:a', '/*a'])('the decoding error of %s can go without statusCode', (path) => {
  const options = optionsFor({ syntax: 'express5', express: { omitsStatusCode: true } });
  const table = new Table(options);
  table.add({ patterns: readPatterns(path, options), tags: 1, sureTags: 0 }, 0);
  const [hit] = table.lookUp('/%', 1, false);
  expect(attempt(() => hit.paramsOf('/%')).fields).toEqual([['status', 400]]);
});

test.each([
  ['too few of its groups', OLDEST_4, /^\/(?<id>\d+)/, true],
  ['may garble the URL', OLDEST_4, /\/api/, false],
  ['an empty array', NEWEST_4, ['/a', []], true],
  ['exec method', NEWEST_5, Object.assign(/a/, { exec: () => null }), true],
  ['not supported', { syntax: 'express5', express: { pathToRegexp: {} } }, '/a', true],
])('a path is refused with "%s"', (reason, copy, path, end) => {
  expect(() => readPatterns(path, optionsFor(copy, { end }))).toThrow(reason);
});
