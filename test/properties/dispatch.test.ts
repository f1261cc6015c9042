import fc from 'fast-check';
import { Router, match } from 'polaris-router';
import { dispatch } from '../support/express';
import { enough, holds, list, paths, pick } from '../support/random';
import { captureWarnings } from '../support/warnings';

captureWarnings();

const PATTERNS = [
  '/',
  '/',
  '/a',
  '/a',
  '/b',
  '/:x',
  '/*',
  '/a/*',
  '/a/:y',
  '/a/b',
  '/:x/b',
  '/:x?',
  '/a*',
  ['/b', '/:z/a'],
];

function programs(actions, depth = 2) {
  const path = pick(...PATTERNS);
  const plain = fc.record({
    verb: pick('get', 'get', 'get', 'post', 'head', 'all', 'use', 'catch'),
    path,
    action: pick(...actions),
  });
  const mounts =
    depth > 0 ? [fc.record({ verb: pick('use'), path, inner: programs(actions, depth - 1) })] : [];
  return fc.record({
    mergeParams: fc.boolean(),
    layers: list(fc.oneof({ weight: 5, arbitrary: plain }, ...mounts), 1, 8),
  });
}

function watchUrl(req) {
  let { url } = req;
  const set = (value) => {
    url = value;
    req.onNextUrl?.(value);
    req.onNextUrl = undefined;
  };
  return Object.defineProperty(req, 'url', { get: () => url, set });
}

/** A prefix such as `/:x?` can match and take nothing. */
function strips(verb, path, url) {
  if ((verb !== 'use' && verb !== 'catch') || path === '/') return false;
  return match(path, { end: false })(url).path !== '';
}

/** `passes` gets one list of events for each time a request goes through a router. */
function build({ mergeParams, layers }, passes) {
  const router = Router({ mergeParams });
  let events;
  layers.forEach(({ verb, path, action, inner }, index) => {
    const mounted = inner && build(inner, passes);
    const handle = (req, res, next, error) => {
      const event = { index, url: events.url, isCatch: Boolean(error) };
      events.push(event);
      req.onNextUrl = undefined;
      const seen = req.url + req.method;
      const leave = (signal) => {
        event.diverts = Boolean(signal) || event.isCatch || seen !== req.url + req.method;
        // The router puts a stripped prefix back first, and that is the URL that it goes on with.
        events.url = req.url;
        if (strips(verb, path, event.url)) req.onNextUrl = (url) => (events.url = url);
        next(signal);
      };
      if (mounted) return mounted.traced(req, res, leave);
      if (action.startsWith('/')) req.url = action;
      if (action === 'POST') req.method = action;
      leave(action === 'fail' ? new Error('failed') : undefined);
    };
    if (verb === 'catch')
      router.use(path, (error, req, res, next) => handle(req, res, next, error));
    else router[verb](path, (...args) => handle(...args));
  });
  router.traced = (req, res, next) => {
    events = Object.assign([], { layers, url: req.url });
    passes.push(events);
    router(req, res, next);
  };
  return router;
}

test('nothing runs before a matching guard declared ahead of it', async () => {
  let guardsChecked = 0;
  const actions = ['next', 'next', 'next', 'next', 'fail', '/a', '/a/b', '/b', 'POST'];
  await holds(1500, [programs(actions), list(paths, 4, 4)], async (program, urls) => {
    const passes = [];
    const router = build(program, passes);
    for (const url of urls)
      await dispatch((req, res, next) => router.traced(watchUrl(req), res, next), 'GET', url);

    for (const events of passes) {
      const ran = new Set();
      // As in Express, a rewrite or an error never goes back to what was declared before it.
      let floor = -1;
      for (const { index, url, isCatch, diverts } of events) {
        expect(ran.has(index)).toBe(false);
        expect(index).toBeGreaterThan(floor);
        events.layers.slice(0, isCatch ? 0 : index).forEach(({ verb, path }, guard) => {
          if (guard <= floor || (verb !== 'use' && verb !== 'all')) return;
          if (!match(path, { end: verb === 'all' })(url)) return;
          expect({ guard, index, hasRun: ran.has(guard) }).toEqual({ guard, index, hasRun: true });
          guardsChecked++;
        });
        ran.add(index);
        if (diverts) floor = index;
      }
    }
  });
  expect(guardsChecked).toBeGreaterThan(enough(1000));
});

test('explain gives what dispatch does', async () => {
  let steps = 0;
  const requests = list(fc.tuple(pick('GET', 'GET', 'POST', 'HEAD', 'OPTIONS'), paths), 4, 4);
  await holds(
    1000,
    [programs(['next']), pick('specificity', 'registration'), requests],
    async (program, order, targets) => {
      const log = [];
      const make = ({ mergeParams, layers }, depth) => {
        const router = Router({ mergeParams, order });
        layers.forEach(({ verb, path, inner }, index) => {
          const note = (req, ...[, next]) => {
            log.push({ depth, index, params: { ...req.params } });
            next();
          };
          if (verb === 'catch') router.use(path, (error, req, res, next) => next(error));
          else router[verb](path, inner ? make(inner, depth + 1) : note);
        });
        return router;
      };
      const router = make(program, 0);
      for (const [method, url] of targets) {
        log.length = 0;
        const explained = router.explain(method, url).filter(({ kind }) => kind !== 'mount');
        expect(log).toEqual([]);
        const { ended } = await dispatch(router, method, url);
        const expected = explained.map(({ depth, index, params }) => ({ depth, index, params }));
        // A mounted router's automatic OPTIONS answer ends the request early.
        expect(log).toEqual(ended ? expected.slice(0, log.length) : expected);
        steps += log.length;
      }
    },
  );
  expect(steps).toBeGreaterThan(enough(2000));
});
