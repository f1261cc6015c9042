import { tracingChannel } from 'node:diagnostics_channel';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { Router, adopt } from 'polaris-router';
import request from 'supertest';
import { answering, express5, pass, serve, versions } from '../support/express';
import { scratchProject } from '../support/package';
import { captureWarnings } from '../support/warnings';
import layouts from './monitored/layouts.cjs';

const warnings = captureWarnings();
const ok = answering('ok');
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));

describe.each(['express4', 'express'])('with the package %s', (name) => {
  const project = scratchProject(name);
  cpSync(join(__dirname, 'monitored'), project.folder, { recursive: true });
  const results = {};
  beforeAll(() =>
    Promise.all(
      ['sentry', 'opentelemetry'].map(async (agent) => {
        const { stdout, stderr } = await project.node(['run.cjs', agent]);
        expect(stderr).toBe('');
        results[agent] = JSON.parse(stdout);
      }),
    ),
  );

  describe.each(['sentry', 'opentelemetry'])('%s', (agent) => {
    test.each(Object.keys(layouts))('records of "%s" what it does with stock routers', (layout) => {
      const { stock, ours, all, born } = results[agent][layout];
      expect(Object.values(stock).some(({ route }) => route?.endsWith('/:id'))).toBe(true);
      expect(Object.values(stock).flatMap(({ errors }) => errors)).not.toEqual([]);
      expect(ours).toEqual(stock);
      expect([results[agent].isSwapped, all, born]).toEqual([true, stock, stock]);
    });

    test.each(['before', 'after'])('records the same with the flag loaded %s it', async (when) => {
      const { stdout, stderr } = await project.node(['run.cjs', agent, when]);
      const stock = {};
      for (const layout of Object.keys(layouts)) stock[layout] = results[agent][layout].stock;
      expect([stderr, JSON.parse(stdout)]).toEqual(['', { isSwapped: true, ...stock }]);
    });

    test('names the route that ranking chose, also by a pattern that Express refuses', () => {
      expect(mapValues(results[agent].ranked, ({ name }) => name)).toEqual({
        '/u/me': 'GET /u/me',
        '/u/7': 'GET /u/:id(\\d+)',
      });
    });

    test('sees no route with instrument: false, and changes no ranking', () => {
      expect(results[agent].off['/own'].route).toBeNull();
      expect(results[agent].firstWhenOff).toBe('/u/me');
    });
  });

  test.each(Object.keys(layouts))(
    'traceRoute with instrument leaves the routes of "%s" right',
    (layout) => {
      const { stock, both } = results.opentelemetry[layout];
      const routed = (seen) =>
        Object.entries(seen)
          .filter(([url]) => /\/(7|throws|mended)$/.test(url))
          .map(([url, { route, metricRoutes, spans }]) => [url, route, metricRoutes, spans]);
      expect(routed(both)).toEqual(routed(stock));
    },
  );

  test.each([
    ['mounted on the app with a parameter', '/t/:tenant', '/t/:tenant'],
    ['nested', '/api/:tenant/users', null],
  ])('traceRoute alone sets http.route in "%s"', (layout, base, unrouted) => {
    const routes = Object.values(results.opentelemetry[layout].hook).map(({ route }) => route);
    expect(routes.slice(-7)).toEqual([
      ...['/:id', '/:id', '/throws', '/mended', '/b/:x'].map((rest) => base + rest),
      unrouted,
      unrouted,
    ]);
  });
});

test("Express 5.3's tracing channel gets each handler, with the declared pattern", async () => {
  const channel = tracingChannel('express.router.request');
  let messages;
  const subscriber = {
    start: ({ handler, route, errorHandler }) => messages.push([handler.name, route, errorHandler]),
    error: ({ error }) => messages.push(error.message),
  };
  const fail = () => JSON.parse('');
  const report = (error, req, res, _next) => res.end();
  const declare = (outer, inner) =>
    outer
      .use(pass)
      .use('/t/:t', inner.get(['/a', '/:id'], pass, fail))
      .use(report);
  const heard = async (app, url) => ((messages = []), await request(app).get(url), messages);
  channel.subscribe(subscriber);
  try {
    const stock = await heard(declare(express5(), express5.Router()), '/t/1/2');
    expect(stock).toContainEqual(['fail', '/:id', undefined]);
    expect(await heard(declare(adopt(express5()), Router()), '/t/1/2')).toEqual(stock);
    const router = Router({ instrument: express5 }).get(
      '/:id(\\d+)',
      pass,
      function show(req, res) {
        res.end();
      },
    );
    expect((await heard(express5().use(router), '/7')).slice(1)).toEqual([
      ['pass', '/:id(\\d+)', undefined],
      ['show', '/:id(\\d+)', undefined],
    ]);
  } finally {
    channel.unsubscribe(subscriber);
  }
});

describe.each(versions)('on %s', (_, express) => {
  test("without Express's private method, routing goes on with one warning", async () => {
    const changed = {
      Router() {
        const router = express.Router();
        const push = router.stack.push.bind(router.stack);
        router.stack.push = (layer) => push(Object.setPrototypeOf(layer, Object.prototype));
        return router;
      },
    };
    const client = serve(
      express,
      Router({ instrument: changed })
        .use(pass)
        .get('/a', pass, ok)
        .use('/b', Router().get('/', ok)),
    );
    for (const url of ['/a', '/b']) await client.get(url).expect('ok');
    expect(warnings('POLARIS_NOT_INSTRUMENTED')).toHaveLength(1);
  });

  test('onRoute hears the same with instrument', async () => {
    const heard = async (instrument) => {
      const events = [];
      const onRoute = ({ type, pattern }) => events.push(`${type} ${pattern}`);
      await serve(
        express,
        Router({ instrument, onRoute }).use('/a', Router().get('/:id', ok).get('/me', pass)),
      )
        .get('/a/me')
        .expect('ok');
      return events;
    };
    expect(await heard(express)).toEqual([
      'enter undefined',
      'match /a/me',
      'pass /a/me',
      'match /a/:id',
    ]);
    expect(await heard(undefined)).toEqual(await heard(express));
  });
});

test('names a wrong instrument', () => {
  expect(() => Router({ instrument: true })).toThrow(
    'option instrument must be the express module',
  );
});
