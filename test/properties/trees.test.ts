import fc from 'fast-check';
import { Router, routePattern } from 'polaris-router';
import { dispatch, express4, express5 } from '../support/express';
import { enough, holds, list, pick } from '../support/random';
import { PLAIN, ROUTES, trees, urls } from '../support/trees';
import { captureWarnings } from '../support/warnings';

captureWarnings();

const NEXT = ['next', 'next', 'next', 'next', 'later', 'route'];
const ALL_ACTIONS = [...NEXT, 'router', 'error', 'url:/a', 'url:/b/a', 'query', 'method:POST'];

function programs(syntax, actions, mounts, extras = []) {
  const leaf = fc.record({
    verb: pick('get', 'get', 'get', 'get', 'post', 'all', 'use', 'catch', ...extras),
    path: pick(...PLAIN, ...ROUTES[syntax]),
    action: pick(...actions),
  });
  return trees(leaf, pick(...mounts), fc.record({ mergeParams: fc.boolean() }));
}

function act(action, req, next) {
  const [name, argument] = action.split(':');
  if (name === 'later') return setImmediate(next);
  if (name === 'error') return next(new Error('failed'));
  if (name === 'route' || name === 'router') return next(name);
  if (name === 'query') req.url = req.url.replace(/[?#].*|$/, '?z');
  else if (argument) req[name] = argument;
  next();
}

/** `run(id, action, req, next)` is every handler. */
function build(create, { options, layers }, run, prefix = '') {
  const router = create(options, prefix);
  layers.forEach(({ verb, path, action, inner }, i) => {
    const id = `${prefix}${i}`;
    if (inner) router.use(path, build(create, inner, run, `${id}.`));
    else if (verb === 'catch')
      router.use(path, (error, req, res, next) => run(id, action, req, next, error));
    else if (verb === 'param')
      router.param('m', (req, res, next) => run(`${id}p`, 'next', req, next));
    else router[verb](path, (req, ...[, next]) => run(id, action, req, next));
  });
  return router;
}

const across = (syntax) => (options, prefix) =>
  Router({ ...options, syntax, acrossMounts: prefix === '' });
const logging = (id, action, req, next) => (req.log.push(id), act(action, req, next));

/** `mounts` maps each mount's path to how it is written in front of a pattern. */
function flatten({ layers }, mounts, outer = '', prefix = '') {
  return layers.flatMap((layer, i) => {
    const id = `${prefix}${i}`;
    if (layer.inner) return flatten(layer.inner, mounts, outer + mounts.get(layer.path), `${id}.`);
    return { ...layer, id, outer, path: layer.path === '/' ? outer || '/' : outer + layer.path };
  });
}

test('a tree runs in the order of one router with the joined patterns', async () => {
  const mounts = new Map([
    ['/', ''],
    ['/a', '/a'],
    ['/a/', '/a'],
    ['/:m', '/:m'],
    ['/:o(1)?', '/:o(1)?'],
    [/^\/[ab](?=\/|$)/, '/:r([ab])'],
  ]);
  let reordered = 0;
  const trees = programs(
    'polaris',
    [...NEXT, 'router', 'error', 'query', 'method:POST', 'url'],
    [...mounts.keys(), '/', '/a'],
    ['param'],
  );
  await holds(700, [trees, list(urls, 6, 6)], async (program, targets) => {
    const rows = flatten(program, mounts).filter(({ verb }) => verb !== 'param');
    // Where a path ends with a mount, the router below sees a slash that the joined pattern would not.
    fc.pre(
      !rows.some(({ outer, path }) => outer && /^\/(\*|:x\?)$/.test(path.slice(outer.length))),
    );
    const routerOf = (id) => id.slice(0, id.lastIndexOf('.') + 1);
    // Only at the top does a layer of both see the same URL to rewrite.
    const resolve = ({ id, verb }, action) =>
      action !== 'url'
        ? action
        : routerOf(id) || !['get', 'all'].includes(verb)
          ? 'next'
          : 'url:/a/b';
    const rowOf = (id) => rows.find((row) => row.id === id);
    const tree = build(across('polaris'), program, (id, action, req, next) =>
      id.endsWith('p') ? next() : logging(id, resolve(rowOf(id), action), req, next),
    );

    // The flat router needs telling what `next('router')` drops, and which error handlers are out of reach.
    const flat = Router();
    for (const row of rows) {
      const run = (req, next, error) => {
        const isDropped = req.left?.some((prefix) => row.id.startsWith(prefix));
        if (isDropped || (error && !req.failedAt.startsWith(routerOf(row.id)))) return next(error);
        req.failedAt = row.id;
        if (row.action !== 'router') return logging(row.id, resolve(row, row.action), req, next);
        (req.left ??= []).push(routerOf(row.id));
        logging(row.id, 'next', req, next);
      };
      if (row.verb === 'catch')
        flat.use(row.path, (error, req, res, next) => run(req, next, error));
      else flat[row.verb](row.path, (req, ...[, next]) => run(req, next));
    }

    // An optional mount takes what it can and never gives it back, as in Express.
    const mayGiveBack = rows.some(({ path }) => /\(1\)\?\/[:*]/.test(path));
    for (const url of targets.filter((each) => !(mayGiveBack && each.includes('/1')))) {
      const [ours, expected] = [await dispatch(tree, 'GET', url), await dispatch(flat, 'GET', url)];
      expect([url, ours.log, ours.error?.message]).toEqual([
        url,
        expected.log,
        expected.error?.message,
      ]);
      if (String(ours.log) !== String(ours.log.toSorted())) reordered++;
    }
  });
  expect(reordered).toBeGreaterThan(enough(50));
});

describe.each([
  ['express4', express4],
  ['express5', express5],
])('with the syntax %s', (syntax, express) => {
  const mounts = [
    '/',
    '/',
    '/a',
    '/a',
    '/:m',
    '/a/:m',
    syntax === 'express4' ? '/:m?' : '{/:m}',
    /^\/([ab])/,
  ];
  const view = ({ url, baseUrl, params, method }) =>
    JSON.stringify({ url, baseUrl, params, method });

  test('each layer sees what it sees in Express', async () => {
    let compared = 0;
    const targets = list(
      urls.filter((url) => syntax === 'express4' || !url.includes('#')),
      5,
      5,
    );
    await holds(
      500,
      [programs(syntax, ALL_ACTIONS, mounts, ['param']), targets],
      async (program, targets) => {
        const run = (id, action, req, next, error) => {
          req.log.push({ id, action, view: view(req), isCatch: Boolean(error) });
          act(action, req, next);
        };
        const ours = build(across(syntax), program, run);
        // Express replays what ours did: a layer that did not run before the one in question just passes on.
        const theirs = build(
          (options) => express.Router(options),
          program,
          (id, action, req, next, error) => {
            if (req.script.has(id)) return run(id, action, req, next, error);
            req.log.push({ id, view: view(req) });
            next(error);
          },
        );
        for (const url of targets) {
          const { log } = await dispatch(ours, 'GET', url);
          for (const [i, { id, view }] of log.entries()) {
            const before = log.slice(0, i).filter(({ action }) => !NEXT.includes(action));
            // Express can replay changes only in the order declared.
            const changers = [...before.map((each) => each.id), id];
            if (id.endsWith('p') || String(changers) !== String(changers.toSorted())) continue;
            const script = new Set(
              log
                .slice(0, i)
                .filter((each) => each.isCatch || before.includes(each))
                .map((each) => each.id),
            );
            const replay = await dispatch(
              (req, ...rest) => theirs(Object.assign(req, { script }), ...rest),
              'GET',
              url,
            );
            expect([url, id, view]).toEqual([
              url,
              id,
              replay.log.find((each) => each.id === id)?.view,
            ]);
            compared++;
          }
        }
      },
    );
    expect(compared).toBeGreaterThan(enough(1500));
  });
});

test.each([false, true])(
  'inspection agrees with dispatch, with acrossMounts %s',
  async (acrossMounts) => {
    let routesRun = 0;
    const mounts = ['/', '/', '/a', '/a', '/:m', /^\/[ab]/];
    await holds(
      300,
      [programs('polaris', ['next'], mounts), list(urls, 5, 5)],
      async (program, targets) => {
        const create = (options, prefix) =>
          Router({ ...options, acrossMounts: acrossMounts && !prefix, methodNotAllowed: !prefix });
        const router = build(create, program, (id, action, req, next) => {
          req.log.push({
            params: { ...req.params },
            route: routePattern(req),
            isAll: req.route?.methods._all,
          });
          next();
        });
        for (const url of targets) {
          const { log } = await dispatch(router, 'GET', url);
          const steps = router.explain('GET', url).filter(({ kind }) => kind !== 'mount');
          expect(log.map(({ params, route }) => [params, route])).toEqual(
            steps.map(({ params, kind, pattern }) => [
              params,
              kind === 'use' ? undefined : pattern,
            ]),
          );
          const routes = log.filter(({ route }) => route !== undefined);
          routesRun += routes.length;
          if (acrossMounts && !routes[0]?.isAll) {
            const found = router.find('GET', url);
            expect([found?.pattern, found?.params]).toEqual([routes[0]?.route, routes[0]?.params]);
          }

          const served = ['GET', 'HEAD', 'POST'].filter((method) =>
            router.explain(method, url).some(({ kind }) => kind === 'route'),
          );
          expect((await dispatch(router, 'PUT', url)).headers?.Allow).toBe(
            served.join(', ') || undefined,
          );
          if (acrossMounts)
            expect((await dispatch(router, 'OPTIONS', url)).headers?.Allow).toBe(
              served.join(', ') || undefined,
            );
        }
      },
    );
    expect(routesRun).toBeGreaterThan(enough(500));
  },
);

test('a route that check says never runs does not run', async () => {
  let findings = 0;
  const inputs = [
    programs('polaris', ['next', 'end', 'end'], ['/', '/a', '/:m', /^\/[ab]/]),
    pick({}, { acrossMounts: true }, { order: 'registration' }),
    list(urls, 25, 25),
  ];
  await holds(320, inputs, async (program, given, targets) => {
    const alive = new Set();
    const make = ({ options, layers }) => {
      const router = Router({ ...options, ...given });
      for (const { verb, path, action, inner } of layers) {
        const note = (req) => verb === 'get' && alive.add(routePattern(req));
        if (inner) router.use(path, make(inner));
        else if (verb === 'catch') router.use(path, (error, req, res, next) => next(error));
        else if (action === 'end') router[verb](path, (req, res) => (note(req), res.end()));
        else router[verb](path, (req, res, next) => (note(req), next()));
      }
      return router;
    };
    const router = make(program);
    const patterns = router
      .routes()
      .filter(({ method }) => method !== 'POST')
      .map(({ pattern }) => pattern);
    const dead = router
      .check()
      .filter(({ kind, method }) => kind === 'unreachable' && method === 'GET')
      .map((finding) => finding.patterns[0])
      .filter((pattern) => patterns.indexOf(pattern) === patterns.lastIndexOf(pattern));
    for (const url of targets) await dispatch(router, 'GET', url);
    expect(dead.filter((pattern) => alive.has(pattern))).toEqual([]);
    findings += dead.length;
  });
  expect(findings).toBeGreaterThan(enough(30));
});

test('an error that no handler takes leaves the tree', async () => {
  let errors = 0;
  const leaf = fc.record({
    verb: pick('get', 'get', 'post', 'all', 'use', 'param'),
    path: pick(...PLAIN, '/*'),
    action: pick('next', 'next', 'error'),
  });
  const options = fc.record({
    methodNotAllowed: pick(false, true, 'error'),
    matchedOnly: pick(false, false, true),
    acrossMounts: pick(true, true, false),
    order: pick('specificity', 'specificity', 'specificity', 'registration'),
  });
  const requests = list(fc.tuple(pick('GET', 'GET', 'POST', 'HEAD', 'OPTIONS'), urls), 6, 6);
  await holds(
    600,
    [trees(leaf, pick('/', '/a', '/:m'), options), requests],
    async (program, targets) => {
      const router = build(
        Router,
        program,
        (id, action, req, next) => (req.log.push(action), act(action, req, next)),
      );
      for (const [method, url] of targets) {
        const { log, error } = await dispatch(router, method, url);
        if (!log.includes('error')) continue;
        expect(error?.message).toBe('failed');
        errors++;
      }
    },
  );
  expect(errors).toBeGreaterThan(enough(300));
});
