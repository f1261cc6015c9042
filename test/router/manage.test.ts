import { Router, routePattern } from 'polaris-router';
import { answering, echoParams, passing, serve, versions } from '../support/express';

function pass(req, res, next) {
  next();
}

describe.each(versions)('on %s', (_, express) => {
  test('routes, explain and check describe what a request then does', async () => {
    const api = Router({ mergeParams: true }).get('/:id', echoParams).post('/me', pass, echoParams);
    const router = Router()
      .get('/*', answering('page'))
      .use('/t/:tenant', pass, api)
      .all('/health', echoParams);
    expect(router.routes()).toEqual([
      { method: 'ALL', pattern: '/health', params: [], handlers: ['echoParams'] },
      {
        method: 'POST',
        pattern: '/t/:tenant/me',
        params: ['tenant'],
        handlers: ['pass', 'echoParams'],
      },
      {
        method: 'GET',
        pattern: '/t/:tenant/:id',
        params: ['tenant', 'id'],
        handlers: ['echoParams'],
      },
      { method: 'GET', pattern: '/*', params: ['0'], handlers: ['<anonymous>'] },
    ]);
    const steps = router.explain('get', '/t/acme/7?q');
    expect(steps.map(({ kind, pattern, rule }) => [kind, pattern, rule])).toEqual([
      ['use', '/t/:tenant', 'guard-first'],
      ['mount', '/t/:tenant', 'literal-segment'],
      ['route', '/t/:tenant/:id', null],
      ['route', '/*', null],
    ]);
    expect(steps[2].spans).toEqual([{ name: 'id', start: 8, end: 9 }]);
    await serve(express, router).get('/t/acme/7?q').expect(steps[2].params);
    expect(router.check()).toEqual([]);
  });

  describe('remove', () => {
    test('says whether it removed anything', async () => {
      const router = Router()
        .get('/:id', answering('id'))
        .get('/me', answering('me'))
        .get(/x/i, echoParams)
        .all(['/a', '/b'], echoParams);
      expect([
        router.remove('POST', '/me'),
        router.remove('GET', '/:other'),
        router.remove('GET', /x/),
      ]).toEqual([false, false, false]);
      expect([
        router.remove('GET', '/me'),
        router.remove('get', /x/i),
        router.remove('all', ['/a', '/b']),
      ]).toEqual([true, true, true]);
      expect(router.remove('GET', '/me')).toBe(false);
      expect(router.stack).toHaveLength(1);
      await serve(express, router).get('/me').expect('id');
    });

    test("leaves a route's other methods, and the route usable", async () => {
      const router = Router();
      const route = router.route('/a').get(answering('get')).post(answering('post'));
      router.remove('GET', '/a');
      await serve(express, router).options('/a').expect('allow', 'POST');
      router.remove('POST', '/a');
      route.put(answering('put'));
      await serve(express, router).put('/a').expect('put');
      await serve(express, router).post('/a').expect(404);
    });

    test('does not reach a request in flight, even one that is rewritten', async () => {
      const router = Router().use((req, res, next) => {
        router.remove('GET', '/a');
        router.get('/other', echoParams);
        req.url = '/a';
        setImmediate(next);
      });
      router.route('/a').get(answering('still here')).post(echoParams);
      await serve(express, router).get('/').expect('still here');
      await serve(express, router).get('/').expect(404);
    });
  });

  describe.each(['specificity', 'registration'])('methodNotAllowed in %s order', (order) => {
    const inner = Router().put('/:id', echoParams).patch('/passes', pass);
    const router = Router({ methodNotAllowed: true, order })
      .use((req, res, next) => (req.query.deny ? res.sendStatus(401) : next()))
      .all('/*', pass)
      .get('/users/:id', echoParams)
      .post('/users/me', echoParams)
      .get('/passes', pass)
      .use('/users', inner);
    const client = serve(express, router);

    test('answers 405 with the methods of all matching routes', async () => {
      await client.delete('/users/me').expect(405).expect('allow', 'GET, HEAD, POST, PUT');
      await client.post('/users/7').expect(405).expect('allow', 'GET, HEAD, PUT');
    });

    test('leaves the rest alone', async () => {
      await client.delete('/users/me?deny=1').expect(401);
      await client.head('/users/7').expect(200);
      await client.options('/passes').expect(200).expect('allow', 'GET, HEAD');
      await client.put('/users/7').expect(200);
      await client.get('/passes').expect(404);
      await client.patch('/users/passes').expect(404);
      await client.get('/nowhere').expect(404);
      await serve(express, inner).delete('/7').expect(404);
    });
  });

  test('routePattern is right in the handler and when the response finishes', async () => {
    const users = Router()
      .get('/', (req, res) => res.send(routePattern(req)))
      .get('/passes', pass)
      .get('/fails', () => JSON.parse('x'))
      .get(['/late', '/later'], (req, res, next) => (res.end(), next()))
      .get('/:id(\\d+)', (req, res) => res.send(routePattern(req)));
    const router = Router()
      .use('/api/:tenant/', Router().use(Router().use('/users', users)))
      .all('*', passing(0));
    let finished;
    const app = express().use((req, res, next) => {
      finished = new Promise((resolve) => res.on('finish', () => resolve(routePattern(req))));
      next();
    });
    const client = serve(express, app.use(router));
    await client.get('/api/a/users/7').expect('/api/:tenant/users/:id(\\d+)');
    for (const [url, pattern] of [
      ['/api/a/users', '/api/:tenant/users'],
      ['/api/a/users/fails', '/api/:tenant/users/fails'],
      ['/api/a/users/later', '/api/:tenant/users/later'],
      ['/api/a/users/passes', undefined],
      ['/nowhere', undefined],
    ]) {
      await client.get(url);
      expect(await finished).toBe(pattern);
    }
  });

  test('a copy of a request is routed apart from the original', async () => {
    const router = Router({ acrossMounts: true })
      .param('n', (req, res, next) => setTimeout(next, 5))
      .use(
        '/:n',
        Router().get('/part', (req, res) => res.end([req.baseUrl, routePattern(req)])),
      )
      .get('/batch', async (req, res) => {
        const part = (url) =>
          new Promise((end) => router(Object.assign(Object.create(req), { url }), { end }, end));
        res.json(
          [...(await Promise.all(['/1/part', '/2/part'].map(part))), routePattern(req)].flat(),
        );
      });
    await serve(express, router)
      .get('/batch')
      .expect(['/1', '/:n/part', '/2', '/:n/part', '/batch']);
  });

  test('onRoute hears of the routes under its router, and what it throws is an error', async () => {
    const events = [];
    const onRoute = ({ type, pattern }) => {
      if (pattern === '/a/bad') throw new Error('hook');
      events.push([type, pattern]);
    };
    const inner = Router({ onRoute }).get('/:id', answering('ok')).get('/me', pass);
    const client = serve(express, Router({ onRoute }).use('/a', inner).get('/a/bad', echoParams));
    await client.get('/a/me').expect('ok');
    expect(events).toEqual([
      ['enter', undefined],
      ['match', '/a/me'],
      ['pass', '/a/me'],
      ['match', '/a/:id'],
    ]);
    inner.remove('GET', '/:id');
    await client.get('/a/bad').expect(500, 'hook');
  });
});

test.each([
  ['literal-segment', ['get', '/a/b'], ['get', '/a/:x']],
  ['more-text', ['get', '/a*'], ['get', '/:x/b']],
  ['tighter-part', ['get', '/a/:x(\\w)'], ['get', '/a/:x']],
  ['after-wildcard', ['get', '/*/b'], ['get', '/*']],
  ['ended', ['get', '/a/b'], ['use', '/a/b']],
  ['route-before-guard', ['get', '/a/b'], ['all', '/a/b']],
  ['non-empty-wildcard', ['get', '/:x+'], ['get', '/*']],
  ['fewer-forms', ['get', '/a/:x'], ['get', '/a/:x?']],
  ['head-before-get', ['head', '/a/b'], ['get', '/a/b']],
  ['declared-first', ['get', '/a/:x'], ['get', '/a/:y']],
  ['guard-first', ['use', '/'], ['get', '/a/b']],
])('explain names the rule %s', (rule, ...layers) => {
  const router = Router();
  for (const [verb, path] of layers) router[verb](path, echoParams);
  expect(router.explain('HEAD', '/a/b').map((step) => step.rule)).toEqual([rule, null]);
});

test('explain stops at a malformed parameter', () => {
  const steps = Router().get('/*', echoParams).get('/:id', echoParams).explain('GET', '/%z');
  expect(steps).toMatchObject([{ pattern: '/:id', error: "Failed to decode param '%z'" }]);
});

describe('check', () => {
  const findings = (paths, options) =>
    paths
      .reduce((router, path) => router.get(path, echoParams), Router(options))
      .check()
      .map(({ kind, patterns, example }) => [kind, ...patterns, example]);

  test.each([
    [['/users/:id', '/users/me', '/users/:id(\\d+)', '/users/:id?', '/*']],
    [['/a/:n(\\d+)', '/a/:w([a-z]+)']],
    [['/:a/x', '/y/:b', '/:a.json', '/:a.yaml', /^\/(?!api)z+$/]],
    [['/x', '/:a', '/café', '/caffè']],
  ])('finds nothing in %j', (paths) => {
    expect(findings(paths)).toEqual([]);
  });

  test('ties', () => {
    expect(findings(['/u/:id', '/u/:name', '/u/:key'])).toEqual([
      ['tie', '/u/:id', '/u/:name', '/u/x'],
      ['tie', '/u/:id', '/u/:key', '/u/x'],
    ]);
    expect(findings(['/:n([0-7]+)', '/:m([7-9]{2})'])).toEqual([
      ['tie', '/:n([0-7]+)', '/:m([7-9]{2})', '/77'],
    ]);
  });

  test('all routes tie only if the first cannot pass a request on', () => {
    expect(Router().all('/a', echoParams).all('/a', echoParams).check()).toMatchObject([
      { kind: 'tie' },
    ]);
    expect(
      Router().all('/a', pass).all('/a', echoParams).options(/^\*$/, echoParams).check(),
    ).toEqual([]);
  });

  test('routes that never rank first', () => {
    expect(findings(['/u/:id?', '/u', '/u/:id'])).toEqual([
      ['unreachable', '/u/:id?', '/u', '/u/:id', '/u'],
    ]);
    expect(findings(['users'])).toEqual([['unreachable', 'users', undefined]]);
    expect(findings(['/:a-:b', '/:c-:d'], { order: 'registration' })[0]).toContain('unreachable');
  });

  test('patterns that are not linear', () => {
    expect(findings([/^\/(a+)\1$/, '/b/:x((?=.*z).+)'])).toEqual([
      ['not-linear', '/^\\/(a+)\\1$/', undefined],
      ['not-linear', '/b/:x((?=.*z).+)', undefined],
    ]);
  });

  test('patterns that a long path can hold up', () => {
    expect(findings([/^\/s.*(?:ab?){0,2000}c/, /^\/t.*a{0,5000}b/])).toEqual([
      ['slow', '/^\\/s.*(?:ab?){0,2000}c/', undefined],
    ]);
  });

  test('a group counted to a hundred is slow only where it can start anywhere', () => {
    expect(findings([/^\/s(?:ab?){0,100}$/, /\/t.*(?:ab?){0,100}.*c/])).toEqual([
      ['slow', '/\\/t.*(?:ab?){0,100}.*c/', undefined],
    ]);
  });

  test('repeats are slow if they can go round at every character, and everyday ones are not', () => {
    const costly = '/:a((?:a|b-?)+)/*b/:c*/:d(\\d+)+/e';
    expect(findings([costly])).toEqual([['slow', costly, undefined]]);
    for (const everyday of ['/:a+/:b+/:c+/end', '/:slug([a-z0-9]+(?:-[a-z0-9]+)*)'])
      expect(findings([everyday])).toEqual([]);
  });

  describe('tables', () => {
    const table = (count, pattern, router = Router()) => {
      for (let i = 0; i < count; i++) router.get(pattern.replaceAll('N', i), echoParams);
      return router;
    };
    const COSTLY = '/*/:a((?:aN|bN)+)/*/rN';

    test('that a long path can hold up get one finding, which names the first route', () => {
      expect(Router().use('/api', table(12, COSTLY)).check()).toMatchObject([
        {
          kind: 'slow',
          patterns: [`/api${COSTLY.replaceAll('N', '0')}`],
          message: expect.stringContaining('among 12 patterns'),
        },
      ]);
    });

    test('add up along a path, and not side by side', () => {
      const slowUnder = (...prefixes) =>
        prefixes
          .reduce((router, prefix) => table(2, prefix + COSTLY, router), Router())
          .check()
          .filter(({ kind }) => kind === 'slow');
      expect(slowUnder('/a', '/b', '/c', '/d', '/e')).toEqual([]);
      expect(slowUnder('/a', '/a/b', '/a/b/c', '/a/b/c/d', '/a/b/c/d/e')).toHaveLength(1);
    });

    test.each([`/sN${COSTLY}`, `/éN${COSTLY}`, '/*/rN/:id'])('of %s are in order', (pattern) => {
      expect(table(pattern.endsWith(':id') ? 120 : 12, pattern).check()).toEqual([]);
    });

    test('with too many pairs to compare say so', () => {
      expect(table(170, '/:a(1+)-N-:b(1+)').check()).toMatchObject([{ kind: 'incomplete' }]);
    });
  });

  test('overtaken guards, also by a mounted router, and findings under a mount', () => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation();
    const inner = Router().get('/*/edit', pass).get('/docs/:a/:b', echoParams);
    const router = Router().get('/t/*', pass).use('/t/a/:tenant', inner);
    expect(router.check()).toMatchObject([
      { kind: 'overtaken', patterns: ['/t/*', '/t/a/:tenant'], example: '/t/a/x' },
      {
        kind: 'overtaken',
        patterns: ['/t/a/:tenant/*/edit', '/t/a/:tenant/docs/:a/:b'],
        example: '/t/a/x/docs/x/edit',
      },
    ]);
    warn.mockRestore();
  });

  test('what specificity would change', () => {
    const options = { order: 'registration' };
    expect(findings(['/u/me', '/u/:id', '/*'], options)).toEqual([]);
    expect(findings(['/:a/x', '/y/:b'], options)).toEqual([
      ['order-change', '/:a/x', '/y/:b', '/y/x'],
    ]);
    const router = Router(options)
      .get('/*', echoParams)
      .use('/api', Router(options).get('/users/:id', echoParams));
    expect(router.check()).toMatchObject([
      { kind: 'order-change', patterns: ['/*', '/api/users/:id'], example: '/api/users/x' },
      { kind: 'unreachable', message: 'GET /api/users/:id never runs: its requests go to /*.' },
    ]);
  });
});

test('a router that is mounted on itself can be inspected', () => {
  const router = Router({ order: 'registration' }).get('/a/:id', echoParams);
  router.use('/v1', router);
  expect(router.routes().map(({ pattern }) => pattern)).toEqual(['/a/:id', '/v1/a/:id']);
  expect(router.explain('GET', '/v1/v1/a/7').at(-1).pattern).toBe('/v1/v1/a/:id');
  expect(router.check()).toEqual([]);
});
