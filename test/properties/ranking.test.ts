import fc from 'fast-check';
import { Router } from 'polaris-router';
import { breakTie, compareRanks } from '../../src/pattern/rank/rank';
import { Hit } from '../../src/router/table/hit';
import { PlainOffsets } from '../../src/router/table/plain-offsets';
import { formsOf } from '../../src/router/table/form';
import { dispatch, passing } from '../support/express';
import { declare, enough, holds, joined, list, paths, patterns, pick } from '../support/random';

const options = fc.record({
  strict: fc.boolean(),
  caseSensitive: fc.boolean(),
  syntax: pick('polaris', 'polaris', 'express4', 'express5'),
});

function build(given, layers, handler = passing) {
  const router = Router(given);
  layers.forEach(([verb, path], i) => declare(router, verb, path, handler(i)));
  return router;
}

/** A lazy parameter can end inside an escape, as it can in Express. */
function orStatus(action) {
  try {
    return action();
  } catch (error) {
    if (error.status !== 400) throw error;
    return { status: 400 };
  }
}

/** No index and no plain shortcut: every form of every route, sorted, then tried in turn. */
function scan(router, method, path) {
  const rows = router.stack
    .filter(({ route }) => route && (route.methods._all || route.methods[method.toLowerCase()]))
    .flatMap((layer) =>
      layer.patterns.flatMap((pattern) =>
        formsOf(pattern.tree, false).map((form) => ({ layer, pattern, form })),
      ),
    );
  const isGuard = ({ layer }) => Number(Boolean(layer.route.methods._all));
  rows.sort(
    (a, b) =>
      compareRanks(a.form.rank, b.form.rank)?.sign ??
      (isGuard(a) - isGuard(b) || (breakTie(a.form.rank, b.form.rank)?.sign ?? 0)),
  );
  return rows.find(({ pattern, form }) => pattern.exec(path) && form.covers(path));
}

test('the index agrees with a plain scan of the sorted table', async () => {
  let found = 0;
  const layers = list(
    fc.tuple(pick('get', 'get', 'get', 'post', 'purge', 'all', 'use'), patterns),
    1,
    12,
  );
  await holds(
    1200,
    [options, layers, list(fc.tuple(pick('GET', 'GET', 'PURGE'), paths), 10, 10)],
    (given, declared, requests) => {
      const router = build(given, declared);
      for (const [method, path] of requests) {
        const expected = scan(router, method, path);
        const actual = orStatus(() => router.find(method, path));
        const steps = router.explain(method, path);
        if (actual?.status || steps.some(({ error }) => error)) continue;
        expect([path, actual?.path]).toEqual([path, expected?.layer.route.path]);
        if (expected && !Array.isArray(actual.path)) {
          expect(actual.params).toEqual(expected.pattern.params(expected.pattern.exec(path)));
          found++;
        }
        const matching = router.stack.filter(
          (layer) =>
            layer.route &&
            layer.serves(method) &&
            layer.patterns.some((pattern) => pattern.exec(path)),
        );
        const met = steps.filter(({ kind }) => kind !== 'use');
        expect(met.map(({ index }) => index).sort((a, b) => a - b)).toEqual(
          matching.map(({ index }) => index),
        );
      }
    },
  );
  expect(found).toBeGreaterThan(enough(2000));
});

test('a plain pattern means what its tree means', async () => {
  const plain = fc
    .tuple(joined(['/a', '/B', '/a.b', '/:p', '/:q'], 3), pick('', '/'))
    .map((parts) => parts.join('') || '/');
  await holds(
    1000,
    [options, pick('get', 'use'), plain, list(paths, 6, 6)],
    (given, verb, source, requests) => {
      const router = build(given, [[verb, source]]);
      const [pattern] = router.stack[0].patterns;
      expect(pattern.plain).toBeDefined();
      expect(
        compareRanks(pattern.forms[0].rank, formsOf(pattern.tree, verb === 'use')[0].rank),
      ).toBeUndefined();
      for (const path of pattern.takesEverything ? [] : requests) {
        const match = pattern.exec(path);
        expect([path, router.explain('GET', path).length]).toEqual([path, match ? 1 : 0]);
        const hit = new Hit({}, 0, pattern, undefined, new PlainOffsets(pattern), 0, 0);
        if (match) expect(hit.paramsOf(path)).toEqual(pattern.params(match));
        if (match && verb === 'use') expect(hit.prefixOf(path)).toBe(match[0]);
      }
    },
  );
});

test('the order of declaration never changes the winner, ties aside', async () => {
  let contested = 0;
  const tables = list(patterns, 2, 10).chain((all) =>
    fc.tuple(fc.constant(all), fc.shuffledSubarray(all, { minLength: all.length })),
  );
  await holds(600, [options, tables, list(paths, 8, 8)], (given, orders, requests) => {
    const [a, b] = orders.map((order) =>
      build(
        given,
        order.map((path) => ['get', path]),
      ),
    );
    for (const path of requests) {
      const steps = a.explain('GET', path);
      if (steps[0]?.rule === 'declared-first') continue;
      expect(orStatus(() => b.find('GET', path))).toEqual(orStatus(() => a.find('GET', path)));
      if (steps.length > 1) contested++;
    }
  });
  expect(contested).toBeGreaterThan(enough(300));
});

/** To `check` it seems to end each request, and yet a request can show all that match. */
const ending = (name) => (req, _res) => logAndGoOn(req, name);
const logAndGoOn = (req, name) => (req.log.push(name), req.next());

test('a route that check calls unreachable never wins', async () => {
  let findings = 0;
  const order = pick('specificity', 'registration');
  await holds(
    250,
    [order, list(patterns, 2, 7), list(paths, 30, 30)],
    async (chosen, declared, requests) => {
      const distinct = [...new Map(declared.map((path) => [String(path), path])).values()];
      const router = build(
        { order: chosen },
        distinct.map((path) => ['get', path]),
        ending,
      );
      const all = router.check();
      const dead = all
        .filter(({ kind }) => kind === 'unreachable')
        .map((finding) => finding.patterns[0]);
      findings += dead.length;
      // Clients never send a raw "é", and check does not count on one.
      for (const path of requests.filter((each) => !each.includes('é'))) {
        expect(dead).not.toContain(String(orStatus(() => router.find('GET', path))?.path));
      }
      for (const { example, patterns: named } of all.filter(({ kind }) => kind === 'tie')) {
        const { log } = await dispatch(router, 'GET', example);
        expect(log.map((i) => String(distinct[i]))).toEqual(expect.arrayContaining(named));
      }
    },
  );
  expect(findings).toBeGreaterThan(enough(20));
});
