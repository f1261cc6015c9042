import { PatternError, Router, match, pathToRegexp } from 'polaris-router';
import dispatchCases from '../cases/dispatch.json';
import morePatternCases from '../cases/more-patterns.json';
import basicPatternCases from '../cases/patterns.json';
import rankingCases from '../cases/ranking.json';
import refusedCases from '../cases/refused.json';
import { echoParams, passing, serve, versions } from '../support/express';

const patternCases = [...basicPatternCases, ...morePatternCases];

const toPath = (path) => (typeof path === 'string' ? path : new RegExp(path.regexp, path.flags));

function permutations(items) {
  if (items.length < 2) return [items];
  return items.flatMap((item, i) =>
    permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]),
  );
}

describe.each(versions)('%s', (_, express) => {
  const logOf = async (router, url) => {
    const app = express().use(router, (req, res) => res.json(req.log));
    return (await serve(express, app).get(url)).body;
  };

  test.each(patternCases)('pattern $path', async ({ path, requests }) => {
    const client = serve(express, Router().get(toPath(path), echoParams));
    for (const [url, expected] of Object.entries(requests)) {
      const { status, body } = await client.get(url);
      const outcome = status === 200 ? body : status === 404 ? null : status;
      expect([url, outcome]).toEqual([url, expected]);
    }
  });

  test.each(rankingCases)('ranking at $url', async ({ url, order }) => {
    const indexes = order.map((_, i) => i);
    for (const declared of [indexes, indexes.toReversed()]) {
      const router = Router();
      for (const i of declared) router.get(toPath(order[i]), passing(i));
      expect(await logOf(router, url)).toEqual(indexes);
    }
  });

  test.each(dispatchCases)('dispatch $layers', async ({ layers, url, runs }) => {
    const router = Router();
    layers.forEach(([verb, path], i) => router[verb](path, passing(i)));
    expect(await logOf(router, url)).toEqual(runs);
  });
});

test.each(rankingCases)('ranking at $url holds in every order of declaration', ({ url, order }) => {
  const paths = order.map(toPath);
  for (const declared of permutations(paths)) {
    const router = Router();
    for (const path of declared) router.get(path, passing(0));
    expect(router.find('GET', url).path).toBe(paths[0]);
    expect(router.explain('GET', url).map(({ pattern }) => pattern)).toEqual(paths.map(String));
  }
});

test.each(patternCases)('find and the toolkit agree on $path', ({ path, requests }) => {
  const router = Router().get(toPath(path), echoParams);
  for (const [url, expected] of Object.entries(requests)) {
    const pathname = url.split('?')[0];
    if (typeof expected === 'number') {
      expect(() => router.find('GET', url)).toThrow(expect.objectContaining({ status: expected }));
      continue;
    }
    expect(router.find('GET', url)?.params ?? null).toStrictEqual(expected && { ...expected });
    expect(match(toPath(path))(pathname).params ?? null).toEqual(expected);
    expect(pathToRegexp(toPath(path)).test(pathname)).toBe(expected !== null);
  }
});

test.each(refusedCases)('refuses %s', (pattern) => {
  const router = Router();
  expect(() => router.get(pattern, echoParams)).toThrow(PatternError);
  expect(() => router.use(pattern, echoParams)).toThrow(`  ${pattern}\n`);
  expect(router.stack).toEqual([]);
});
