import express4Oldest from 'express4-oldest';
import express5Oldest from 'express5-oldest';
import fc from 'fast-check';
import { once } from 'node:events';
import { Router, adopt } from 'polaris-router';
import request from 'supertest';
import { dispatch, express4, express5 } from '../support/express';
import { registered } from '../support/registered';
import { enough, holds, joined, list, pick } from '../support/random';
import { captureWarnings } from '../support/warnings';

const warnings = captureWarnings();

const SHARED = [
  '/',
  '/',
  '/a',
  '/a/',
  '/b',
  '/:x',
  '/:x',
  '/a/:y',
  '/:y/:x',
  '',
  /^\/a/,
  /^\/(\w)/,
  /\/(b)$/,
  ['/a/:x', '/:x'],
];
const PATTERNS = {
  express4: [...SHARED, '*', '/*', '/:x?', '/a/:y*', '/:x(\\d+)', '/a*'],
  express5: [...SHARED, '/*x', '/{*y}', '{/:x}', '/a{/:y}', '/:x.:y'],
};
const ACTIONS = [
  ...['next', 'next', 'next', 'next', 'next', 'later', 'end', 'route', 'router', 'error', 'throw'],
  ...['url:/a', 'url:/b/a?q', 'url:/', 'method:POST', 'method:GET', 'mutate'],
];

/** Over HTTP a second answer breaks the connection, so these are for requests without one. */
const REPEATING = [...ACTIONS, 'twice', 'twice', 'again', 'again'];
const VERBS = ['get', 'get', 'post', 'all', 'head', 'options', 'purge'];

const EXPRESSES = [
  ['4.22', 'express4', express4, 'express4'],
  ['5.3', 'express5', express5, 'express'],
  ['4.17.0', 'express4', express4Oldest, 'express4-oldest'],
  ['5.0.0', 'express5', express5Oldest, 'express5-oldest'],
];

function programs(syntax, actions = ACTIONS, verbs = VERBS, names = ['x', 'y', '0']) {
  const path = pick(...PATTERNS[syntax]);
  const handler = fc.record({
    action: pick(...actions),
    takesError: pick(false, false, false, actions.includes('error')),
  });
  const handlers = list(handler, 1, 2);
  const verb = pick(...verbs);
  const flat = [
    fc.record({ kind: pick('use'), path: fc.option(path, { nil: undefined }), handlers }),
    fc.record({ kind: pick('verb'), verb, path, handlers }),
    fc.record({ kind: pick('verb'), verb, path, handlers }),
    fc.record({ kind: pick('route'), path, verbs: list(fc.tuple(verb, handlers), 0, 3) }),
    fc.record({ kind: pick('param'), name: pick(...names), action: pick(...ACTIONS) }),
  ];
  const options = fc.record({
    mergeParams: fc.boolean(),
    strict: fc.boolean(),
    caseSensitive: fc.boolean(),
  });
  const router = (depth) => {
    const mounts =
      depth > 0 ? [fc.record({ kind: pick('mount'), path, router: router(depth - 1) })] : [];
    return fc.record({ options, layers: list(fc.oneof(...flat, ...mounts), 1, 6) });
  };
  return router(2);
}

function act(action, id, req, res, next) {
  const [name, argument] = action.split(':');
  if (name === 'end') return res.end(id);
  if (name === 'later') return setImmediate(next);
  if (name === 'throw') throw new Error(id);
  if (name === 'error') return next(new Error(id));
  if (name === 'route' || name === 'router') return next(name);
  if (name === 'twice') next();
  if (name === 'again') setImmediate(() => setImmediate(next));
  if (name === 'mutate') req.params.x += '!';
  else if (argument) req[name] = argument;
  next();
}

function build(create, { options, layers }, log, prefix = '') {
  const router = create(options);
  const note = (id, req, extra) => {
    const { url, baseUrl, originalUrl, method } = req;
    const params = JSON.stringify(Object.entries(req.params));
    log.push({
      id,
      url,
      baseUrl,
      originalUrl,
      method,
      params,
      route: String(req.route?.path),
      extra,
    });
  };
  const toFunctions = (handlers, at) =>
    handlers.map(({ action, takesError }, i) => {
      const id = `${at}.${i}`;
      const handle = (req, res, next, error) => {
        note(id, req, error?.message);
        act(action, id, req, res, next);
      };
      return takesError
        ? (error, req, res, next) => handle(req, res, next, error)
        : (req, res, next) => handle(req, res, next);
    });

  layers.forEach((layer, i) => {
    const id = `${prefix}${i}`;
    const { kind, path } = layer;
    if (kind === 'use')
      router.use(...(path === undefined ? [] : [path]), toFunctions(layer.handlers, id));
    if (kind === 'verb') router[layer.verb](path, ...toFunctions(layer.handlers, id));
    if (kind === 'mount') router.use(path, build(create, layer.router, log, `${id}/`));
    if (kind === 'route') {
      const route = router.route(path);
      layer.verbs.forEach(([verb, handlers], j) =>
        route[verb](toFunctions(handlers, `${id}-${j}`)),
      );
    }
    if (kind === 'param') {
      router.param(layer.name, (req, res, next, value) => {
        note(id, req, String(value));
        act(layer.action, id, req, res, next);
      });
    }
  });
  return router;
}

/** Waits for the late calls of `next`. */
async function quiet(log) {
  for (let ticks = 0, { length } = log; ticks < 10; ticks++) {
    await new Promise(setImmediate);
    if (log.length > length) [ticks, length] = [0, log.length];
  }
}

const method = pick('GET', 'GET', 'GET', 'POST', 'HEAD', 'OPTIONS', 'PURGE', 'LOCK');
const path = joined(['/a', '/a', '/a', '/b', '/1', '/A', '/', '/a.b', '/%41', '/%'], 3, 1);
const url = fc.tuple(path, pick('', '', '', '?q=/a')).map((parts) => parts.join(''));

async function expectSameRuns(theirs, ours, programs, runs, repeats, isSkipped, oddUrls = []) {
  // A param callback that ends late fails in Express too, if the router has put back no params.
  const given = repeats ? { params: {} } : {};
  let handlersRun = 0;
  const anyUrl = fc.oneof(
    { weight: 8, arbitrary: url },
    url.map((rest) => `http://example.test${rest}`),
    pick('*', ...oddUrls),
  );
  await holds(runs, [programs, list(fc.tuple(method, anyUrl), 6, 6)], async (program, requests) => {
    const results = [];
    for (const create of [theirs, ours]) {
      const log = [];
      const router = build(create, program, log);
      for (const [verb, target] of requests) {
        if (isSkipped(verb + target)) continue;
        const { req, body, error, ended, headers } = await dispatch(
          (req, ...rest) => router(Object.assign(req, given), ...rest),
          verb,
          target,
        );
        await quiet(log);
        log.push({
          body,
          error: error?.message ?? error,
          headers,
          after: !ended && [req.url, req.baseUrl, req.params],
        });
      }
      results.push(log);
    }
    expect(results[1]).toEqual(results[0]);
    handlersRun += results[0].length - requests.length;
  });
  expect(handlersRun).toBeGreaterThan(enough(3 * runs));
}

describe.each([
  ['express4', express4],
  ['express5', express5],
])('the drop-in for %s', (syntax, express) => {
  const creators = [
    express.Router,
    (options) => Router({ ...options, syntax, order: 'registration' }),
  ];

  // Where every layer is a guard, specificity keeps the order of declaration. It does not meet the
  // layers that will not run, which shows in param callbacks, in what is decoded, and in the tick on
  // which it leaves a router that ends in one: an error handler, or a RegExp that fits no whole prefix.
  const ranked = (options) => Router({ ...options, syntax, acrossMounts: true });
  const endsInRegExp = ({ layers }) =>
    layers.findLast(({ kind }) => kind !== 'param')?.path instanceof RegExp ||
    layers.some(({ router }) => router && endsInRegExp(router));

  test.each([
    ['runs random programs as Express does', programs(syntax), creators[1], 1500],
    [
      'does so where handlers call next twice or late',
      programs(syntax, REPEATING),
      creators[1],
      800,
    ],
    [
      'as do ranked routers, given only guards',
      programs(
        syntax,
        REPEATING.filter((each) => !/error|throw/.test(each)),
        ['all'],
        ['other'],
      ).filter((program) => !endsInRegExp(program)),
      ranked,
      800,
    ],
  ])('%s', async (name, programs, ours, runs) => {
    const isSkipped = (line) => ours === ranked && /^HEAD|http|%(?!41)/.test(line);
    await expectSameRuns(express.Router, ours, programs, runs, name.includes('twice'), isSkipped);
  });

  test('answers random programs over HTTP as Express does', async () => {
    await holds(
      60,
      [programs(syntax), list(fc.tuple(method, url), 3, 3)],
      async (program, requests) => {
        const results = [];
        for (const create of creators) {
          const log = [];
          const app = express()
            .set('env', 'test')
            .use('/:top', build(create, program, log));
          for (const [verb, target] of requests) {
            const { status, headers } = await request(app)[verb.toLowerCase()](`/t${target}`);
            log.push({ status, allow: headers.allow, type: headers['content-type'] });
          }
          results.push(log);
        }
        expect(results[1]).toEqual(results[0]);
      },
    );
  });

  const noop = () => {};

  test.each([
    ['use', []],
    ['use', ['/a']],
    ['use', ['/a', []]],
    ['use', ['/a', 7]],
    ['use', ['/a', noop, null]],
    ['use', ['/a', {}]],
    ['get', ['/a']],
    ['get', ['/a', undefined]],
    ['get', [undefined, noop]],
    ['get', [404, noop]],
    ['all', ['/a', 'text']],
    ['param', ['id']],
    ['param', ['id', 7]],
    ['param', [7, noop]],
    ['param', ['', noop]],
  ])('has the argument errors of %s(%j)', (name, args) => {
    const [theirs, ours] = creators.map((create) => {
      try {
        return typeof create({})[name](...args);
      } catch (error) {
        return `${error.name}: ${error.message}`;
      }
    });
    expect(ours).toBe(theirs);
  });

  test('has the same Route objects', () => {
    const [theirs, ours] = creators.map((create) => {
      const route = create({})
        .route(['/a', /b/])
        .all(noop)
        .get(noop, () => {});
      return {
        path: route.path,
        methods: { ...route.methods },
        stack: route.stack.map(({ method, name }) => [method, name]),
      };
    });
    expect(ours).toEqual(theirs);
  });
});

describe.each(EXPRESSES)('under the flag, Express %s', (_, syntax, express, name) => {
  const { Router: switched } = registered(name);
  const oddUrls = ['/a#x', '/a/b#/a', '/a?x#y', '//a', '/a//', '/caf%C3%A9', 'http://example.test'];

  test.each([
    ['runs random programs as it did', ACTIONS],
    ['does so where handlers call next twice or late', REPEATING],
  ])('%s', async (_, actions) => {
    expect(switched().explain).toBeDefined();
    const repeats = actions === REPEATING;
    const given = programs(syntax, actions);
    await expectSameRuns(express.Router, switched, given, 400, repeats, () => false, oddUrls);
    // Our dispatcher did the work. Only Express 4.17.0 gets routers back, for its unanchored mounts.
    if (express !== express4Oldest) expect(warnings('POLARIS_PATCHED_EXPRESS')).toEqual([]);
  });
});

/** Express 4.17.0 can enter an unanchored RegExp mount mid-path, and garbles the URL. We follow 4.22. */
const mountsMidPath = ({ layers }) =>
  layers.some(
    ({ kind, path, router }) =>
      (['use', 'mount'].includes(kind) && path instanceof RegExp && !path.source.startsWith('^')) ||
      (router && mountsMidPath(router)),
  );

test('an adopted app of Express 4.17.0 mounts a RegExp only at the start of the path', async () => {
  const app = adopt(express4Oldest(), { order: 'registration' })
    .use(/\/(b)$/, (req, res) => res.send('mounted'))
    .use((req, res) => res.send(req.url));
  await request(app).get('/b').expect('mounted');
  await request(app).get('/a/b').expect('/a/b');
});

test.each(
  EXPRESSES.flatMap((row) => [
    ['an adopted app in registration order', ...row],
    ['an app under the flag', ...row],
  ]),
)('%s of Express %s is as a stock one', async (kind, version, syntax, express, name) => {
  const runs = version.endsWith('.0') ? 30 : 80;
  const isFlag = kind.includes('flag');
  const switched = isFlag
    ? registered(name)
    : Object.assign(() => adopt(express(), { order: 'registration' }), { Router: express.Router });
  let handlersRun = 0;
  await holds(
    runs,
    [programs(syntax), list(fc.tuple(method, url), 4, 4)],
    async (program, requests) => {
      fc.pre(isFlag || express !== express4Oldest || !mountsMidPath(program));
      const results = [];
      for (const copy of [express, switched]) {
        const log = [];
        // A router that merges params cannot be an app. The others become sub-apps.
        const create = (options) =>
          options.mergeParams
            ? copy.Router(options)
            : copy()
                .set('env', 'test')
                .set('strict routing', options.strict)
                .set('case sensitive routing', options.caseSensitive);
        const app = build(
          create,
          { ...program, options: { ...program.options, mergeParams: false } },
          log,
        );
        const server = app.listen(0, '127.0.0.1');
        await once(server, 'listening');
        for (const [verb, target] of requests) {
          const { status, headers, text } = await request(server)[verb.toLowerCase()](target);
          log.push({
            status,
            allow: headers.allow,
            type: headers['content-type'],
            text: status < 400 && text,
          });
        }
        server.close();
        results.push(log);
      }
      expect(results[1]).toEqual(results[0]);
      handlersRun += results[0].length - requests.length;
    },
  );
  expect(handlersRun).toBeGreaterThan(enough(runs));
});

test('listRoutes agrees with Express 5', async () => {
  const list = (router) =>
    router.listRoutes().map((row) => ({ ...row, router: row.router && list(row.router) }));
  await holds(300, [programs('express5')], (program) => {
    const ours = build(
      (options) => Router({ ...options, syntax: 'express5', order: 'registration' }),
      program,
      [],
    );
    expect(list(ours)).toEqual(list(build(express5.Router, program, [])));
  });
});
